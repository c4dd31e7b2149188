// Reads a room's "sensors".
#pragma once

#include "server/show/room/room.h"

// After the room's layout. `json` may be NULL.
bool sensors_read(struct room *room, const struct json_document *document, const cJSON *json,
                  struct error *error);

// Takes up those of position, heading, corners, mirrored and ignore that `json` has, and passes
// over other keys. The placement may be half changed on failure.
bool sensor_placement_read(struct sensor_placement *placement, const struct json_document *document,
                           const cJSON *json, struct error *error);

// Adds those keys that apply to it.
void sensor_placement_describe(const struct sensor *sensor, cJSON *json);
