// A user's shader, compiled, with the textures that come from its own files.
#pragma once

#include "sim/isf/program.h"

// A texture unit for each sampler, or -1 for one that the code does not use.
struct shader_units {
  int inputs[ISF_INPUT_LIMIT], imports[ISF_IMAGE_LIMIT], buffers[ISF_IMAGE_LIMIT];
  int places, normals, presence;
};

struct shader_variant {
  struct isf_uniforms uniforms;
  GLint render_size, mouse;
  bool reads_surface;
};

struct shader_program {
  struct shader_variant variants[ISF_PASS_LIMIT]; // one for all passes, or one for each
  int variant_count;                              // 0 if there is no program
  struct shader_units units;
  GLuint imports[ISF_IMAGE_LIMIT];
  GLuint silences[ISF_INPUT_LIMIT]; // for audio inputs
  bool is_shadertoy, knows_room, leaves_gaps;
};

// On failure there is nothing to free, and the context is unharmed.
bool shader_program_build(struct shader_program *program, const struct isf_file *file,
                          bool per_pass, struct gpu *gpu, struct error *error);

static inline const struct shader_variant *shader_variant_of(const struct shader_program *program,
                                                             int pass) {
  return &program->variants[program->variant_count > 1 ? pass : 0];
}

// Takes one that is all zero.
void shader_program_free(struct shader_program *program);
