// Places drawn by lot from a room's surfaces.
#pragma once

#include "sim/geometry/room_place.h"

#include <stdint.h>

// Each square metre of `faces` is as likely as any other. With no faces, it is on the floor.
struct room_place room_random_place(const struct room_layout *layout,
                                    const struct room_faces *faces, uint64_t *random);

// The place on a wall at `share` of the room's height. On a dome too, even shares cover even areas.
struct room_place room_wall_place_at_height(const struct room_layout *layout, double along,
                                            double share);
