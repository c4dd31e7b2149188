// Reads a room's shape: "outline" with "height", "cylinder" or "dome".
#pragma once

#include "server/show/room/room.h"

// `json` is the room. With none of those keys and no `size`, which may be NULL, the layout stays.
bool layout_read(struct room *room, const struct json_document *document, const cJSON *json,
                 const double *size, struct error *error);
