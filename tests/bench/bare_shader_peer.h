// The passes of a fragment shader in plain OpenGL, with nothing of ISF: a program for each pass,
// one pair of float textures for all but the last, and eight bits a channel for the last.
#pragma once

#include "sim/gpu/gpu.h"

enum { BARE_PASS_LIMIT = 16 };

struct bare_shader {
  int size[2], pass_count, frame;
  GLuint programs[BARE_PASS_LIMIT];
  GLuint textures[3], framebuffers[3]; // the pair, and the picture
  int front;
};

// `code` has a vec4 shade(int pass, float time), and reads the sampler `state`. It draws frame 0.
void bare_shader_start(struct bare_shader *bare, const char *code, int pass_count, int width,
                       int height);
void bare_shader_draw(struct bare_shader *bare);

// Four floats a texel. The caller frees them.
float *bare_shader_read(const struct bare_shader *bare);
