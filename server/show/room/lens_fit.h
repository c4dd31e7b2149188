// The pinhole projector that best takes places in the room to their pixels.
#pragma once

#include <stdbool.h>

enum { LENS_POINT_LIMIT = 64 };

// u and v run from 0 to 1 from the picture's top left.
struct lens_points {
  double resolution[2];
  double items[LENS_POINT_LIMIT][5]; // x, y, z, u, v
  long count;
};

// Its light fills the pyramid from `position` through the picture.
struct lens {
  double position[3];
  double corners[3][3]; // lower left, lower right and upper left, at the depth of the points
};

struct lens_fit {
  struct lens lens;
  double squares; // of the errors of the points that it used, in pixels; infinite if it failed
  double errors[LENS_POINT_LIMIT]; // also of those left out
};

// Whether the places that are not left out lie in one plane, to a hundredth of their spread.
bool lens_points_are_flat(const struct lens_points *points, const bool left_out[LENS_POINT_LIMIT]);

// Needs five points that are not flat. Pixels are square unless `stretched`, which needs six.
struct lens_fit lens_fit(const struct lens_points *points, const bool left_out[LENS_POINT_LIMIT],
                         bool stretched);
