// One H.264 encoder, which gives each picture's frame at once.
#pragma once

#include "protocol/support/error.h"
#include "server/stream/video/encoder_kinds.h"

// Zero is closed.
struct video_encoder {
  const struct encoder_kind *kind;
  AVCodecContext *context;
  AVFrame *picture, *uploaded;
  AVPacket *packet; // the latest frame
  int64_t frame_count;
};

// It is left closed after a failure. Hardware can take a good part of a second.
bool video_encoder_open(struct video_encoder *encoder, const struct encoder_kind *kind,
                        const struct video_settings *settings, struct error *error);

// `planes` is a shared block of NV12. Close it after a failure.
bool video_encoder_encode(struct video_encoder *encoder, const void *planes, bool key,
                          struct error *error);

void video_encoder_close(struct video_encoder *encoder);
