// A guest's drawing: an outline, and its colouring. Points are in any unit, with y downwards.
#pragma once

#include "protocol/events/event.h"

enum {
  SKETCH_OUTLINE_LIMIT = 4000, // points
  SKETCH_STROKE_LIMIT = 1000,
  SKETCH_STROKE_POINT_LIMIT = 6000, // in all strokes together
};

struct sketch_line {
  double (*points)[2];
  int count;
  double width;
  double color[3]; // sRGB
};

// A shared block, which never changes.
struct sketch {
  struct sketch_line outline; // its colour fills the body
  struct sketch_line *strokes;
  int stroke_count;
  bool faces_left;
};

// From a `sketch` event. It is quick, and whatever it accepts can be made a body. Returns NULL or a
// reference.
struct sketch *sketch_read(const struct event *event, struct error *error);

// The same from an object with that event's fields.
struct sketch *sketch_from_json(const cJSON *json, struct error *error);
cJSON *sketch_to_json(const struct sketch *sketch);

// Returns the length of the box's longer side.
double sketch_bounds(const struct sketch *sketch, double low[2], double high[2]);
