// People in a liquid: they wade through a pool, and raise a swell that follows them along a sheet.
#pragma once

#include "sim/engine/scene.h"
#include "sim/sph/ring.h"

// Lists them for the next step. `ring` is NULL for a tank, and `radius` is that of a touch.
void sph_list_people(const struct simulation *simulation, struct liquid *liquid, struct ring *ring,
                     double radius);
