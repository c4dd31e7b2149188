// A picture on a sphere or a cylinder. web_client/room/curve.ts agrees.
#pragma once

#include "protocol/support/json.h"

enum projection {
  PROJECTION_FLAT,
  PROJECTION_FISHEYE,
  PROJECTION_CYLINDRICAL,
  PROJECTION_EQUIRECTANGULAR
};

// In the order of the constants. Ends with NULL.
extern const char *const projection_names[];

// Angles are in degrees.
struct curve {
  enum projection projection;
  bool is_on_room;   // it lies on the room's own cylinder or dome
  bool is_stretched; // a fisheye fills its output, round or not
  bool unused[2];    // in place of padding
  double centre[3], radius;
  double tilt, heading; // the pole leans to the front, and then all turns to the right
  double field_of_view; // of a fisheye's circle
  // The picture's edges. A fisheye's count from its pole. The others' `across` counts from the
  // front, and `up` from the centre's level: in metres on a cylinder.
  double across[2], up[2];
  double facing; // the heading of an audience that sees it in stereo
};

// All that the projection can show within that angle. A cylinder reaches 45° up and down.
struct curve curve_whole(enum projection projection, double radius, double field_of_view);

// Refuses a picture with no area, or with nothing of its surface in it.
bool curve_check(const struct curve *curve, struct error *error);

// Narrows it to those shares, which count from the lower left.
void curve_crop(struct curve *curve, const double across[2], const double up[2]);

// Metres along the middle, unrolled.
double curve_width(const struct curve *curve);
double curve_height(const struct curve *curve);

// Whether its left edge meets its right.
bool curve_is_ring(const struct curve *curve);

// From shares that count from the lower left. Beyond a fisheye's circle it gives the rim.
void curve_point(const struct curve *curve, double across, double up, double point[3]);

// Whether the picture has a point of its sphere or cylinder.
bool curve_covers(const struct curve *curve, const double point[3]);

// The unrolled picture, touching the surface at its middle: lower left, lower right, upper left.
void curve_unroll(const struct curve *curve, double corners[3][3]);

void curve_keep_inside(const struct curve *curve, double margin, double eye[3]);

// As docs/room-protocol.md gives it.
cJSON *curve_to_json(const struct curve *curve);
