// An array that a simulation gives out every tick: to the stream, to `simulate --out`, or both.
#pragma once

#include "protocol/snapshots/channel_format.h"
#include "sim/gpu/gpu.h"

struct simulation;

// The simulation may change `buffer`, `memory`, `count` and `changed` at any time.
struct channel {
  struct channel_format format; // a real channel with no step is not streamed
  uint32_t count;               // items now in use; starts at the capacity

  // Where the values are: floats for a real channel, 32-bit words for an integer one, and packed
  // bytes for a byte one. Only reals can be picked out of larger records with `first` and `stride`.
  GLuint buffer;
  const void *memory;     // in place of a buffer
  uint32_t first, stride; // in floats; a stride of 0 means packed

  // A picture (`format.picture`) is read from the texture that this names at the time, of
  // `format.columns` by `format.rows` texels, which the engine checks against a picture's limits.
  const GLuint *texture;
  // Optional, so that each projector is sent only its own part of a picture. `cuts` are rising
  // shares of the width at which walls meet; they must last until the scene has loaded. `locate`
  // gives the place in the scene of a texture coordinate, or the nearest that is really drawn. It
  // is for pictures that do not move.
  const float *cuts;
  int cut_count;
  void (*locate)(void *context, const double uv[2], float point[3]);

  // Optional, for a tiled grid of bytes or integers in `memory`: for each tile, a number from 1
  // that rises whenever the tile changes. The others are then neither copied nor compared.
  const uint64_t *revisions;

  // Called before the values are read, for those that are worked out only when wanted.
  void (*prepare)(void *context);
  void *context;

  bool on_demand; // read back only when `changed` is set, rather than after every step
  bool changed;

  struct simulation *owner;
};

static inline bool channel_is_streamed(const struct channel *channel) {
  return channel->format.type != SAMPLE_REAL || channel->format.step > 0;
}

// The unquantised values, packed. Waits for the GPU. The caller frees them.
void *channel_read(const struct channel *channel);
