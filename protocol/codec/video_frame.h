// One encoded frame of a video stream, as a binary message. docs/protocol.md specifies it.
//
// A run is a key frame and those that build on it. Each frame holds the one before it in its run,
// so whoever holds a stream's latest frame can bring any client up to date, with no encoder.
#pragma once

#include "protocol/codec/encoder.h"

enum { VIDEO_HEADER_SIZE = 32, VIDEO_RUN_LIMIT = 256, VIDEO_RUN_BYTE_LIMIT = 1 << 26 };

struct video_header {
  uint32_t epoch, region, size;
  uint32_t index; // within its run; 0 for the key frame
  uint64_t run;   // differs for each run of a stream
  uint64_t tick;
};

// A shared block.
struct video_frame {
  struct video_header header;
  struct video_frame *previous;
  struct packet *packet;
  uint64_t serial;  // no other frame in this process has it, and it is not 0
  size_t run_bytes; // of its run, up to and with itself
  double made_at;
};

// `previous` is NULL if and only if the index is 0. Copies the data.
struct video_frame *video_frame_create(struct video_header header,
                                       const struct video_frame *previous, const void *data,
                                       size_t size);

bool video_is_message(const void *message, size_t size);

// Leaves the reader at the encoded data.
bool video_header_read(struct reader *reader, struct video_header *header, struct error *error);

// What one who holds the frame numbered `held` lacks, oldest first: the frames after it, or the
// whole run if it is not in it.
struct video_backlog {
  const struct video_frame *frames[VIDEO_RUN_LIMIT];
  uint32_t count;
  size_t bytes;
};
void video_backlog_find(struct video_backlog *backlog, const struct video_frame *latest,
                        uint64_t held);

// Whether its picture has stood still since, so that no key frame is to be expected soon.
bool video_frame_stands(const struct video_frame *frame, double now);
