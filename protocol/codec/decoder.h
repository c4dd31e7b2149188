// Turns one scene's frames back into samples. It trusts nothing in them.
#pragma once

#include "protocol/codec/frame.h"

struct decoded_channel {
  struct bytes now, last; // the samples of this frame and the one before
  uint32_t count;         // items
  uint64_t *written;      // for each tile, the number of the frame that last held it
  bool changed;           // by the latest frame
};

struct decoder {
  struct manifest *manifest;
  struct decoded_channel *channels;
  uint32_t epoch;             // that its frames carry; at first the manifest's
  struct frame_header header; // of the latest frame; its sequence is 0 until a key frame
  uint64_t frame_count;
  struct ZSTD_DCtx_s *zstd;
  struct bytes unpacked, scratch;
};

void decoder_init(struct decoder *decoder, const struct manifest *manifest);
void decoder_free(struct decoder *decoder);

// ERROR_UNSUPPORTED is for a kind of message to be ignored. After any other failure, only a key
// frame is accepted.
bool decoder_apply(struct decoder *decoder, const void *frame, size_t size, struct error *error);
