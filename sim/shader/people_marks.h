// People on a shader's picture: as two lists of marks, and as a small map of how near each place is
// to anybody, which costs a shader the same however many there are.
#pragma once

#include "sim/engine/scene.h"
#include "sim/shader/marks.h"

// As fc_PeopleBlock and fc_WallBlock in shaders/shader/room.glsl.
struct people_block {
  int32_t count, padding[3];
  struct mark items[PERSON_LIMIT];
};

struct people_marks {
  struct people_block blocks[2]; // at their feet, and at a wall
  GLuint buffers[2], map;
  int map_size[2];
  float *nearness;
};

void people_marks_init(struct people_marks *marks, const struct picture *picture);
void people_marks_free(struct people_marks *marks);

// `radius` is in metres. A strength of 0 clears them.
void people_marks_follow(struct people_marks *marks, const struct picture *picture, double radius,
                         double strength);

// To this binding and the next.
void people_marks_bind(const struct people_marks *marks, GLuint binding);
