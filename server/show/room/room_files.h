// Warp meshes and masks as assets. Masks are decoded here, so that no browser's colour management
// touches them.
#pragma once

#include "protocol/snapshots/asset.h"
#include "server/show/room/room.h"

// These return the asset's reference, or NULL. `name` is for errors, and `file` is cut up.
cJSON *room_file_import(enum room_file kind, const char *name, struct bytes *file,
                        struct assets *assets, struct error *error);
cJSON *room_file_load(enum room_file kind, const char *path, struct assets *assets,
                      struct error *error);

// Whether `reference` has the form of one of that kind.
bool room_file_fits(enum room_file kind, const cJSON *reference);

// The "room" message, with the files that the room names added to `assets`. NULL if one is broken.
cJSON *room_message(const struct room *room, struct assets *assets, struct error *error);
