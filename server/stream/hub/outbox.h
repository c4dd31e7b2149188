// What waits to be written to one client. Control messages go before frames and are never dropped:
// a client that lets too many pile up is closed. Frames are bounded by the client's window.
#pragma once

#include "protocol/codec/encoder.h"

enum { OUTBOX_MESSAGE_LIMIT = 1024, OUTBOX_BYTE_LIMIT = 900000 };

struct packet_queue {
  struct packet **items;
  size_t first, count, capacity;
  size_t bytes;
};

// Zero is empty.
struct outbox {
  struct packet_queue messages, frames; // video is among the frames
  size_t video_count;
};

// A control message as a packet, whose header has no kind. Release it with shared_release().
struct packet *packet_from_text(const struct bytes *text);
struct packet *packet_from_json(const cJSON *message);

static inline bool packet_is_text(const struct packet *packet) {
  return !packet->header.kind;
}

// Takes a reference of its own. False if the client is too far behind.
bool outbox_add(struct outbox *outbox, const struct packet *packet);

// Hands over the next packet, or NULL.
struct packet *outbox_take(struct outbox *outbox);

static inline bool outbox_is_empty(const struct outbox *outbox) {
  return !outbox->messages.count && !outbox->frames.count;
}

void outbox_drop_frames(struct outbox *outbox);
void outbox_free(struct outbox *outbox);
