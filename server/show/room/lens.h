// Finds a projector's place and lens from points, or says what is wrong with them.
#pragma once

#include "protocol/support/json.h"
#include "server/show/room/lens_fit.h"

enum { LENS_FEWEST_POINTS = 6 };

struct lens_finding {
  struct lens lens;
  double error;                    // the root of the mean square, in pixels
  double errors[LENS_POINT_LIMIT]; // against the others' solution, if some points are suspects
  bool suspects[LENS_POINT_LIMIT];
  long measured; // how many errors there are: all or none, also after a refusal
};

bool lens_find(const struct lens_points *points, struct lens_finding *finding, struct error *error);

// Reads a list of any length up to the limit, and leaves the resolution alone.
bool lens_points_read(struct lens_points *points, const cJSON *json, struct error *error);

// Puts "position", "corners", "error" and "errors" into the object.
void lens_describe(const struct lens_finding *finding, cJSON *json);
cJSON *lens_errors_to_json(const struct lens_finding *finding);
