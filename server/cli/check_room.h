// What `check` does with rooms and their files. Each adds what it finds to `result`.
#pragma once

#include "server/show/room/room.h"

// Reads every mesh and mask that the room names.
bool check_room(const struct room *room, cJSON *result, struct error *error);

bool check_room_file(const char *path, cJSON *result, struct error *error);
bool check_warp_mesh(const char *path, cJSON *result, struct error *error);
