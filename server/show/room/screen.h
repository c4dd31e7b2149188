// The geometry of a picture in the room. `across` and `up` run from 0 to 1 from its lower left.
#pragma once

#include "server/show/room/room.h"

// Refuses corners that are too far away, or that span no plane. The rest need one that passed.
bool screen_check(const struct screen *screen, struct error *error);

void screen_point(const struct screen *screen, double across, double up, double point[3]);
struct screen screen_part(const struct screen *screen, const double across[2], const double up[2]);

// Of unit length, towards the audience.
void screen_normal(const struct screen *screen, double normal[3]);

// Gives across, up, and the metres by which the point lies in front.
void screen_locate(const struct screen *screen, const double point[3], double place[3]);

// Widens `shares` for a neighbour with these bounds, across and up, in the picture's own shares.
void overlaps_add(const double low[2], const double high[2], double shares[4]);

// The shares of a projector's picture, at its left, right, top and bottom, that a neighbour in the
// same plane also covers.
void screen_overlaps(const struct room *room, const struct projector *projector, double shares[4]);
