// Curved pictures in their room: on its cylinder or its dome, and beside one another.
#pragma once

#include "server/show/room/room.h"

// Whether the room has a surface for that projection: a round wall, or a dome.
bool room_has_surface_for(const struct room *room, enum projection projection);

// All of that surface. `field_of_view` is 0 for the usual one.
struct curve room_curve(const struct room *room, enum projection projection, double field_of_view);

// Also sets its screen, to the unrolled picture.
void projector_set_curve(struct projector *projector, const struct room *room, struct curve curve);

// Narrows a curve to one of `count` equal pictures side by side, counted from 0. In a ring the last
// overlaps the first.
void curve_take_part(struct curve *curve, int index, int count, double overlap);

// A fisheye for a dome, and enough blended pictures for a round wall.
void room_add_curved_projectors(struct room *room);

// Marks the walls that a picture on the room reaches.
void curve_note_lit(const struct curve *curve, const struct room_layout *layout,
                    struct room_faces *lit);

// As screen_overlaps(), on a cylinder. Pages work out the blends on a dome.
void curve_overlaps(const struct room *room, const struct projector *projector, double shares[4]);
