// One sensor's thread, as the rest of the server sees it. Any thread may call these.
#pragma once

#include "server/live/director/tools.h"
#include "server/sensors/status.h"

struct director;
struct sensor_link;

// With no director it only finds out how the sensor is doing, and logs nothing.
struct sensor_link *sensor_link_start(const struct sensor *sensor, const struct room_layout *layout,
                                      struct director *director);

// Its people leave, and the director is not used again. It does not wait for the thread.
void sensor_link_stop(struct sensor_link *link);

// Frees a stopped link if its thread ends within that time.
bool sensor_link_free(struct sensor_link *link, double seconds);

// The connection must be the same.
void sensor_link_update(struct sensor_link *link, const struct sensor *sensor,
                        const struct room_layout *layout);

// For hands on a wall.
void sensor_link_set_tool(struct sensor_link *link, const struct tool *tool);
void sensor_link_relearn(struct sensor_link *link);

struct sensor_status sensor_link_status(struct sensor_link *link);
void sensor_link_look(struct sensor_link *link, struct sensor_view *view);

// False unless it is a camera that works. Only an operator who is setting it up may be shown this.
bool sensor_link_picture(struct sensor_link *link, struct sensor_picture *picture);

// Tries a sensor that nothing else has open, for at most that long.
struct sensor_status sensor_probe(const struct sensor *sensor, const struct room_layout *layout,
                                  double seconds);
