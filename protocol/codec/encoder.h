// Turns snapshots into frames, on all cores. It keeps only scratch memory, so one encoder serves
// any chain, but only one caller at a time.
#pragma once

#include "protocol/codec/frame.h"

enum { PACKET_PREFIX_SIZE = 32 };

// An encoded frame; a shared block. The PACKET_PREFIX_SIZE bytes before `data` are for the
// transport.
struct packet {
  struct frame_header header;
  uint64_t older_base; // the frame that the client must have had before `base`, or 0 if any will do
  size_t size;
  uint8_t *data;
};

// Copies the bytes.
struct packet *packet_create(struct frame_header header, const void *data, size_t size);

// A copy of a sound frame's sections, under another header.
struct packet *packet_renumber(const struct packet *packet, struct frame_header header);

// Zero is ready to use.
struct encoder {
  uint32_t epoch; // of the scene that its memory has grown to fit
  struct encoder_memory *memory;
  double compress_seconds; // grows with the part of the caller's time that went on zstd
};

// The snapshots have been through snapshot_follow(), and are of one scene. `before` may be NULL.
struct packet *encode_delta(struct encoder *encoder, const struct snapshot *now,
                            const struct snapshot *last, const struct snapshot *before);

// All that changed after the sequence number `since`. With 0, a key frame.
struct packet *encode_refresh(struct encoder *encoder, const struct snapshot *now, uint64_t since);

// Of its buffers that grow with frames.
size_t encoder_scratch_bytes(const struct encoder *encoder);

void encoder_free(struct encoder *encoder);
