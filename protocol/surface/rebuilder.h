// Gives a client in C the mesh channels that it was not sent, from the small form that it was.
#pragma once

#include "protocol/codec/decoder.h"

// Whether the scene has superseded channels, and all of them can be rebuilt to within their steps.
// That is so for metaballs. Other surfaces' normals come out only alike.
bool rebuilder_suits(const struct manifest *manifest);

// Zero is ready to use.
struct rebuilder {
  const cJSON *layer; // these three say which mesh it holds
  uint32_t epoch;
  uint64_t sequence;
  uint32_t vertex_count, triangle_count;
  struct bytes places, normals, triangles, shares, scratch;
};

// The items of a superseded channel at the decoder's latest frame: floats in their own units, or
// integers. They are good until the next call.
bool rebuilder_read(struct rebuilder *rebuilder, const struct decoder *decoder, uint32_t channel,
                    const void **items, uint32_t *count, struct error *error);

void rebuilder_free(struct rebuilder *rebuilder);
