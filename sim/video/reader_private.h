#pragma once

#include "sim/video/reader.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

struct video_reader {
  struct video_origin origin;
  int64_t offset; // in the file
  AVIOContext *bytes;
  AVFormatContext *container;
  AVStream *stream;
  AVCodecContext *decoder;
  AVPacket *packet;
  int orientation; // as EXIF counts them

  double frame_rate;
  int64_t first_stamp;
  bool started; // there is such a stamp
  bool has_skipped, is_waiting;
  double last_time, next_time; // when the last frame starts and ends

  struct SwsContext *scaler;
  uint8_t *scaled;
  size_t scaled_capacity;
};

// These see to the container and the decoder. Stop even after a failure.
bool video_input_start(struct video_reader *reader, struct error *error);
void video_input_stop(struct video_reader *reader);
