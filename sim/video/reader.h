// Frames from libavformat, one after another, in this process. Strangers' files belong in a child
// process instead: see film.h.
#pragma once

#include "protocol/support/error.h"

#include <stdint.h>

enum { VIDEO_SIDE_LIMIT = 8192 };

struct video_origin {
  const char *name; // for messages, and for a device its address
  // An open file, which is all that may then be read. The caller closes it.
  int file;
  // In place of a file: the input format, such as "video4linux2",
  // and NULL or its options, such as "video_size=640x480,framerate=30".
  const char *format, *options;
};

// Zero is ready to be read into.
struct video_frame {
  struct AVFrame *picture;
  double time, duration; // in seconds, from the first frame
};

// As it is meant to be seen.
struct video_shape {
  double aspect;
  int side; // pixels along the longer one
  int has_alpha;
};

struct video_reader;

// NULL on failure.
struct video_reader *video_reader_open(struct video_origin origin, struct error *error);

// Takes NULL.
void video_reader_close(struct video_reader *reader);

// Passes over what is damaged. False at the end, and when a device has no frame yet.
bool video_reader_next(struct video_reader *reader, struct video_frame *frame);

// Which of the two it was.
bool video_reader_has_ended(const struct video_reader *reader);

// Goes back to the first frame. The reader is only good for closing if it fails.
bool video_reader_rewind(struct video_reader *reader, struct error *error);

// Jumps to the last key frame before `time`, if that is known and lies ahead.
bool video_reader_skip(struct video_reader *reader, double time);

struct video_shape video_reader_shape(const struct video_reader *reader,
                                      const struct video_frame *frame);

// To RGBA bytes, upright and from the lowest row up.
bool video_reader_convert(struct video_reader *reader, const struct video_frame *frame, int columns,
                          int rows, uint8_t *out);

void video_frame_free(struct video_frame *frame);
