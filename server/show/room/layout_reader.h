// Reads a room's shape: "outline" with "height", "cylinder" or "dome".
#pragma once

#include "sim/geometry/room_layout.h"

// `json` is the room. With none of those keys and no `size`, which may be NULL, the layout stays.
bool layout_read(struct room_layout *layout, const struct json_document *document,
                 const cJSON *json, const double *size, struct error *error);
