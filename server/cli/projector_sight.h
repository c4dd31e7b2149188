// Which regions of a scene's pictures a projector sees, from what the server says of its room.
#pragma once

#include "protocol/snapshots/video_layout.h"

// Gives a bit for each. `room` is the notice of that type.
bool projector_find_regions(const cJSON *room, const char *name, const struct video_layout *video,
                            uint64_t *regions, struct error *error);
