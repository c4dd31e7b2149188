// Turns a picture's texture into what is read back: exact samples, or a video encoder's planes.
#pragma once

#include "protocol/snapshots/video_layout.h"
#include "sim/engine/scene.h"
#include "sim/gpu/staging.h"

// The context owns all that it holds.
struct picture_kernels {
  struct kernel *quantise[2];  // by whether it reduces
  struct kernel *planes[2][2]; // by the same, and by whether it is transparent
  GLuint scratch;
};

// Builds only those that the scene's pictures need, and runs each, so that no tick has to wait for
// a driver's compiler.
void picture_kernels_init(struct picture_kernels *kernels, struct scene *scene,
                          struct channel *const *channels, GLuint faults);

// At the size of `format`. A value that is not finite sets word `index` of `faults`.
void picture_stage_samples(const struct picture_kernels *kernels, const struct channel *channel,
                           const struct channel_format *format, GLuint faults, uint32_t index,
                           struct staging *staging);

size_t picture_planes_size(const struct channel_format *format, const struct video_window *window);

void picture_stage_planes(const struct picture_kernels *kernels, const struct channel *channel,
                          const struct video_window *window, uint32_t divisor,
                          struct staging *staging);
