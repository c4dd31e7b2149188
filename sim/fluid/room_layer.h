// What a room's fluid gives out: its channels, and the layer that lays their pictures on the room.
#pragma once

#include "sim/fluid/room_solver.h"

// There is a cover, or NULL, for each of the solver's charts.
void room_layer_add(struct simulation *simulation, struct room_solver *solver,
                    uint8_t *const *covers);
