#include "server/stream/hub/outbox.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"

#include <stdlib.h>
#include <string.h>

struct packet *packet_from_text(const struct bytes *text) {
  return packet_create((struct frame_header){0}, text->data, text->size);
}

struct packet *packet_from_json(const cJSON *message) {
  struct bytes text = {0};
  json_print(message, &text);
  struct packet *packet = packet_from_text(&text);
  bytes_free(&text);
  return packet;
}

bool outbox_add(struct outbox *outbox, const struct packet *packet) {
  assert(packet->size > 0);
  struct packet_queue *queue = packet_is_text(packet) ? &outbox->messages : &outbox->frames;
  if (packet_is_text(packet) &&
      (queue->count == OUTBOX_MESSAGE_LIMIT || queue->bytes > OUTBOX_BYTE_LIMIT))
    return false;
  if (queue->first && queue->first + queue->count == queue->capacity) {
    memmove(queue->items, queue->items + queue->first, queue->count * sizeof(void *));
    queue->first = 0;
  }
  queue->items =
      reserve(queue->items, &queue->capacity, queue->first + queue->count + 1, sizeof(void *));
  queue->items[queue->first + queue->count++] = shared_retain(packet);
  queue->bytes += packet->size;
  outbox->video_count += packet->header.kind == FRAME_VIDEO;
  return true;
}

static struct packet *take_first(struct packet_queue *queue) {
  if (!queue->count)
    return NULL;
  struct packet *packet = queue->items[queue->first++];
  assert(queue->bytes >= packet->size);
  queue->count--;
  queue->bytes -= packet->size;
  return packet;
}

struct packet *outbox_take(struct outbox *outbox) {
  struct packet *packet = take_first(outbox->messages.count ? &outbox->messages : &outbox->frames);
  outbox->video_count -= packet && packet->header.kind == FRAME_VIDEO;
  return packet;
}

void outbox_drop_frames(struct outbox *outbox) {
  while (outbox->frames.count)
    shared_release(take_first(&outbox->frames));
  outbox->video_count = 0;
}

void outbox_free(struct outbox *outbox) {
  while (!outbox_is_empty(outbox))
    shared_release(outbox_take(outbox));
  free(outbox->messages.items);
  free(outbox->frames.items);
}
