// Compiles users' GLSL, so that errors name their file and line, and gives it ISF's uniforms.
// A failure here leaves the context unharmed.
#pragma once

#include "sim/gpu/gpu.h"
#include "sim/isf/file.h"

// Starts the host's own code, whose errors then give no line of the user's. "#line 1" ends it.
#define ISF_HOST_LINES "#line 1000000\n"

struct isf_stage {
  GLenum type;
  const char *path; // for errors
  const char *code; // all but the #version line, which is 430 core
};

// A linked program, or 0.
GLuint isf_program_build(const struct isf_stage *stages, int count, struct error *error);

// Rewrites a driver's log as "PATH:LINE: what is wrong", for its first few errors.
void isf_explain_log(const char *path, const char *log, struct error *error);

// Appends the declarations of TIME, TIMEDELTA, FRAMEINDEX, PASSINDEX and DATE, and of each input.
// A name that GLSL refuses is then blamed on its line of the header.
void isf_declare_uniforms(const struct isf_header *header, struct bytes *code);

struct isf_uniforms {
  GLuint program;
  GLint time, time_delta, frame_index, pass_index, date;
  GLint inputs[ISF_INPUT_LIMIT]; // -1 for those that are not used
};

// `rename`, which may be NULL, gives the name that an input has in the compiled code.
void isf_uniforms_find(struct isf_uniforms *uniforms, GLuint program,
                       const struct isf_header *header,
                       void (*rename)(const char *name, struct bytes *out));

// All but images and audio, which are the caller's to bind. For `retune`.
void isf_uniforms_set_inputs(const struct isf_uniforms *uniforms, const struct isf_file *file,
                             const void *values);

// `frame` counts ticks. `start` is the date at frame 0, in seconds since 1970 on the local clock.
void isf_uniforms_set_time(const struct isf_uniforms *uniforms, uint64_t frame, double rate,
                           double start);
