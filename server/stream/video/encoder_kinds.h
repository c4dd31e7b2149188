// The H.264 encoders that can be used, and how each is set up for frames that must not wait.
#pragma once

#include <libavcodec/avcodec.h>
#include <stdbool.h>

// Whatever the preset: the tools that keep blocks from showing in smooth colour, the same quality
// all over, and key frames only when asked for, and so like the rest that they do not pulse.
#define X264_PARAMETERS "deblock=0,0:cabac=1:aq-mode=0:scenecut=0:ipratio=1.1"
// A burst may hold this many seconds of the most bits.
#define BURST_SECONDS 0.25

struct video_settings {
  int width, height;
  double rate;       // frames a second
  int quality;       // as x264's rate factor: lower is finer
  int64_t most_bits; // a second
  int threads;
  bool thorough; // bits are scarce and the frames small, so time is well spent
};

struct encoder_kind {
  const char *name;  // for people, and FIELDCAST_VIDEO_ENCODER
  const char *codec; // libavcodec's
  // Whether this machine has the hardware; NULL for software.
  bool (*is_present)(void);
  // Returns 0 or one of libavcodec's errors.
  int (*configure)(AVCodecContext *context, const struct video_settings *settings);
  // Optional. Gives `out` the picture in the form that the encoder takes.
  int (*upload)(AVCodecContext *context, const AVFrame *picture, AVFrame *out);
};

extern const struct encoder_kind software_encoder;

// The hardware to try first, or NULL: the one that FIELDCAST_VIDEO_ENCODER names, or else the first
// that this machine has.
const struct encoder_kind *encoder_kind_preferred(void);
