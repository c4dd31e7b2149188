// Turns a scene's video streams back into whole pictures. It trusts nothing in the frames.
#pragma once

#include "protocol/codec/video_frame.h"

struct region_decoder {
  struct AVCodecContext *context;
  struct AVFrame *picture;    // the latest, if `decoded`
  struct video_header header; // of that
  bool decoded;
};

struct video_decoder {
  struct manifest *manifest;
  struct region_decoder regions[REGION_LIMIT];
};

void video_decoder_init(struct video_decoder *decoder, const struct manifest *manifest);
void video_decoder_free(struct video_decoder *decoder);

bool video_decoder_apply(struct video_decoder *decoder, const void *message, size_t size,
                         struct error *error);

// Fills the channel's whole picture, with NaN where no region has been decoded.
void video_decoder_read(const struct video_decoder *decoder, uint32_t channel, float *values);
