// What a sensor's driver is, and what it may call. Each sensor has a thread of its own, so a driver
// may block, and a bad device holds up nothing else.
#pragma once

#include "server/sensors/status.h"

struct picture_pair;
struct sensor_link;

// Each runs until the link is stopping, and tries again after every fault.
void hokuyo_run(struct sensor_link *link);
void rplidar_run(struct sensor_link *link);
void augmenta_run(struct sensor_link *link);
void tuio_sensor_run(struct sensor_link *link);
void camera_run(struct sensor_link *link);

// The sensor and its room as they are now. The placement may differ from one call to the next, and
// the connection never does.
struct sensor_setting {
  struct sensor sensor;
  struct room_layout layout;
  uint64_t version; // rises with each change
};
const struct sensor_setting *sensor_link_setting(struct sensor_link *link);

bool sensor_link_is_stopping(const struct sensor_link *link);

// Whether the descriptor, which may be -1, has one of poll()'s events or an error within that time.
// False at once when the link is stopping.
bool sensor_link_wait(struct sensor_link *link, int descriptor, short events, double seconds);

// Waits before the next try.
void sensor_link_pause(struct sensor_link *link);

// For each good scan, packet or picture. The state is LEARNING or WORKING.
void sensor_link_heard(struct sensor_link *link, enum sensor_state state);

// Its people leave, and its touches end. The log has a line only when the state changes.
void sensor_link_fault(struct sensor_link *link, enum sensor_state state, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// All that it sees now, which become people or touches. Those that it does not watch are dropped.
void sensor_link_report(struct sensor_link *link, const struct sensor_target *targets, int count);

void sensor_link_show_points(struct sensor_link *link, const struct sensor_point *points,
                             int count);

// A camera's latest picture, and the pair that it ends.
void sensor_link_show_picture(struct sensor_link *link, const struct sensor_picture *picture,
                              const struct picture_pair *pair);

// True once after an operator has asked for the empty room to be learned again.
bool sensor_link_must_relearn(struct sensor_link *link);
