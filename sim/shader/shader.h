// The state of a simulation that runs a user's fragment shader.
#pragma once

#include "sim/picture/input.h"
#include "sim/shader/buffers.h"
#include "sim/shader/people_marks.h"
#include "sim/shader/program.h"

struct shader_params {
  struct picture_params picture;
  param_text file;
  double touch_radius, people_strength, people_radius;
};

// They are opened once, and found by name, since an edit may move them in the header.
struct shader_image {
  char name[ISF_NAME_CAPACITY];
  struct picture_input *input;
};

struct shader {
  struct picture picture;
  struct picture coarse; // a smaller copy of a large one, for its places alone; else of size 0
  struct shader_program program;
  struct buffers buffers;
  struct target output;
  struct shader_image images[ISF_IMAGE_LIMIT];
  int image_count;
  struct picture_image blank;
  struct marks touches;
  struct people_marks people;
  GLuint no_vertices, tiling;
  uint64_t frame;
};

// In frame.c. Runs the passes for `frame`, and shows the result. Unless it `advances`, those that
// draw into persistent buffers are left out.
void shader_draw(struct simulation *simulation, bool advances);
