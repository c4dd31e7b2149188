// Lets each projector be sent only its own part of a picture that goes round the room.
#pragma once

#include "sim/picture/picture.h"

// Sets the channel's `cuts` and `locate`, if each part of the picture lies in one fixed place. The
// channel's context is the picture.
void picture_cut_into_regions(struct picture *picture, struct channel *channel);
