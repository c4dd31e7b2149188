// A closed polygon in a plane. Side i runs from corner i to the next.
#pragma once

#include "protocol/support/error.h"

struct outline {
  const double (*corners)[2];
  int count;
};

// Twice the triangle's area; positive if it turns from the first axis towards the second.
static inline double outline_turn(const double a[2], const double b[2], const double c[2]) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

// Refuses one that has fewer than three corners, repeats one, or crosses or touches itself. Errors
// count corners from 1. The other functions need one that passed.
bool outline_check(struct outline outline, struct error *error);

// With the sign of outline_turn().
double outline_area(struct outline outline);
double outline_side_length(struct outline outline, int side);
void outline_bounds(struct outline outline, double low[2], double high[2]);

// The distance to a side, and how far along it, from 0 to 1, the nearest point lies.
double outline_side_distance(struct outline outline, int side, const double point[2],
                             double *share);

// The distance to the nearest side; negative outside.
double outline_depth(struct outline outline, const double point[2]);

// Of several that are about equally deep, as in a corridor, the one nearest to the middle of its
// box.
void outline_deepest_point(struct outline outline, double point[2]);
