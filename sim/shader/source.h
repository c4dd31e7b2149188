// The whole GLSL of a user's shader: the host's declarations, the user's code, and a main().
#pragma once

#include "sim/isf/file.h"

struct shader_source {
  struct bytes vertex, fragment;
  bool is_shadertoy;
  bool reads_pass_index;
  bool knows_room;  // it has shaders/shader/room.glsl
  bool leaves_gaps; // it may not write every texel
};

// For one pass alone, or with -1 for all. It must be freed even after a failure.
bool shader_source_make(struct shader_source *source, const struct isf_file *file, int pass,
                        struct error *error);
void shader_source_free(struct shader_source *source);
