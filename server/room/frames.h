// A correction's `frame` is in shares of the picture that the room gives its projector. Its
// `frame_of` says which picture that was, so the frame can keep its place when the room changes.
#pragma once

#include "server/show/room/room.h"

// The `frame_of` for each of the room's projectors, by name.
cJSON *frames_describe_pictures(const struct room *room);

// Makes the frame one of `picture`. It stays as it is if that is NULL, or is turned or lies in
// another plane. A frame with no `frame_of` is taken to be of `picture` already.
void frame_convert(cJSON *correction, const cJSON *picture);
