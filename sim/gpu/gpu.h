// One OpenGL context. Each scene has its own, so that it can load on one thread while another
// runs, and closing it frees every buffer, texture and program that the scene made.
//
// Failure is sticky: after the first, calls do nothing, and gpu_check() tells what went wrong.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/thread.h"
#include "sim/gpu/device.h"

#include <glad/gl.h>
#include <stddef.h>

struct gpu {
  const struct gpu_device *device;
  void *context;
  struct kernel *kernels;
  size_t buffer_limit; // bytes that a shader can address in one buffer
  bool reports_resets;
  struct error failure;
};

// Leaves the context current on this thread. With FIELDCAST_GL_DEBUG=1 in the environment, any
// complaint from the driver ends the program.
bool gpu_open(struct gpu *gpu, const struct gpu_device *device, struct error *error);
void gpu_close(struct gpu *gpu);

// To move to another thread, leave on the old one first.
void gpu_enter(struct gpu *gpu);
void gpu_leave(struct gpu *gpu);

bool gpu_is_current(const struct gpu *gpu);

// A context that has failed may be current nowhere.
#define ASSERT_CURRENT(gpu) TEST_ASSERT(gpu_failed(gpu) || gpu_is_current(gpu))

// False after a failure, a GL error or a reset of the device.
bool gpu_check(struct gpu *gpu, struct error *error);

// Returns when the GPU has done all that it was given.
void gpu_wait(struct gpu *gpu);

static inline bool gpu_failed(const struct gpu *gpu) {
  return gpu->failure.code != ERROR_NONE;
}

// A storage buffer, filled from `data` or with zeros. Its size is rounded up to whole words.
GLuint gpu_buffer(struct gpu *gpu, size_t size, const void *data);
void gpu_write(GLuint buffer, size_t offset, size_t size, const void *data);
void gpu_clear(GLuint buffer);
void gpu_copy(GLuint from, GLuint to, size_t size);

// Waits for the GPU, and makes a staging buffer each time. What is read every tick should keep its
// own (staging.h).
void gpu_read(GLuint buffer, size_t offset, size_t size, void *out);

// One level, clamped at its edges, with GL_NEAREST or GL_LINEAR as `filter`. Left bound to
// GL_TEXTURE_2D, with undefined contents.
GLuint gpu_texture(struct gpu *gpu, GLenum format, int width, int height, GLenum filter);

static inline void gpu_swap(GLuint *a, GLuint *b) {
  GLuint first = *a;
  *a = *b;
  *b = first;
}
