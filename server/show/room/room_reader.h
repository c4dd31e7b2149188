// Rooms from show files, room files SGCT's and MPCDI. On failure there is nothing to free.
#pragma once

#include "server/show/room/room.h"

// `json` is a room, the name of a file with one, or NULL for the default room.
bool room_read(struct room *room, const struct json_document *document, const cJSON *json,
               struct error *error);

// Takes a room alone, a show that has one, or a set-up of SGCT or MPCDI.
bool room_load(struct room *room, const char *path, struct error *error);

// Whether a file's top level is a room rather than a show.
bool is_room(const cJSON *root);
