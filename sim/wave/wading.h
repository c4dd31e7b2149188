// Footsteps, which ring the surface underfoot and whatever is at the wall beside them.
#pragma once

#include "sim/wave/drops.h"

// `drops` are the people's own, so that a crowd leaves fingers their rings.
void wading_step(struct drops *drops, struct sheet *sheet, double seconds);
