// People in the fluid. Each trails a colour: in a wake as they walk, and in a slow whirl as they
// stand.
#pragma once

#include "sim/engine/scene.h"
#include "sim/fluid/body.h"

// `batch` is its own. A crowd that does not fit in it takes turns, with that much more each time.
void fluid_wade(const struct simulation *simulation, struct fluid_body *body, struct batch *batch,
                double seconds);
