#include "server/stream/nats/edge.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/admission.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ASSET_SECONDS 3.0
// The loop waits for the answer to an operator's event, so this is also the longest that it stalls.
#define ANSWER_SECONDS 1.0
#define PUBLISHER_SILENCE_SECONDS 3.0
// How fast the two clocks' offset may be corrected upwards: above any drift, and too slow to see.
#define CLOCK_CREEP 0.001
enum { TIMER_MILLISECONDS = 250 };

static bool fetch_asset(void *context, const char *hash, struct bytes *packed,
                        struct error *error) {
  struct nats_edge *edge = context;
  bool ok = true;
  for (uint64_t total = 1; ok && packed->size < total;) {
    struct bytes question = {0}, answer = {0};
    bytes_print(&question, "%s %zu", hash, packed->size);
    ok = bus_ask(edge->bus, "asset", &question, ASSET_SECONDS, &answer, error);
    struct reader reader = {answer.data, answer.size};
    total = reader_number(&reader, 4);
    ok = ok && ((!reader.overrun && reader.size && total <= ASSET_SIZE_LIMIT) ||
                REFUSE(error, ERROR_NOT_FOUND, "asset %s has gone", hash));
    if (ok)
      bytes_append(packed, reader.data, reader.size);
    bytes_free(&question);
    bytes_free(&answer);
  }
  return ok;
}

// The least delayed frame gives the offset between the publisher's clock and ours.
static void show_frame(struct nats_edge *edge, double now) {
  struct receiver *receiver = &edge->receiver;
  double time = receiver->decoder.header.moment.time, lag = now - time;
  double crept = receiver->time_shift + CLOCK_CREEP * (now - edge->shifted_at);
  bool same_clock =
      edge->clock_session == edge->reader.session && lag - crept < PUBLISHER_SILENCE_SECONDS;
  receiver->time_shift = same_clock ? fmin(crept, lag) : lag;
  edge->clock_session = edge->reader.session;
  edge->shifted_at = now;
  receiver_show(receiver, time + receiver->time_shift);
}

// This notice is for the edge itself, and must not reach clients.
static bool take_access(struct nats_edge *edge, struct record record) {
  static const char start[] = "{\"type\":\"access\"";
  struct json_document document;
  if (record.kind != RECORD_NOTICE || record.size < sizeof start ||
      memcmp(record.data, start, sizeof start - 1) != 0)
    return false;
  if (json_parse(&document, NULL, record.data, record.size, &(struct error){0})) {
    pthread_mutex_lock(&edge->lock);
    cJSON_Delete(edge->access);
    edge->access = cJSON_Duplicate(document.root, true);
    pthread_mutex_unlock(&edge->lock);
    uv_async_send(&edge->wake);
    json_free(&document);
  }
  return true;
}

static void on_piece(void *context, const struct bus_message *message) {
  ASSERT_THREAD(THREAD_NATS);
  struct nats_edge *edge = context;
  struct record record;
  struct error error;
  bool gap = false, was_in_step = edge->in_step;
  double now = clock_seconds();
  edge->heard_at = now;
  bool whole = piece_read(&edge->reader, message->data, message->size, &record, &gap);
  if (gap || !was_in_step)
    receiver_forget_video(&edge->receiver);
  edge->in_step = (was_in_step && !gap) || (whole && record.kind == RECORD_CHAPTER);
  if (whole && edge->in_step && !take_access(edge, record)) {
    edge->in_step = receiver_take(&edge->receiver, record, &error);
    if (edge->in_step && record.kind == RECORD_FRAME)
      show_frame(edge, now);
    if (!edge->in_step && now - edge->complained_at > 60) {
      log_warning("the stream from NATS: %s; asking for a key frame", error.message);
      edge->complained_at = now;
    }
  }
  if (was_in_step && !edge->in_step)
    bus_send(edge->bus, "join", "", 0);
}

static void adopt_digest(struct hub *hub, char *digest, const char *wanted, enum role role) {
  if (!strcmp(digest, wanted))
    return;
  text_copy(digest, TOKEN_DIGEST_CAPACITY, wanted);
  hub_dismiss(hub, role);
}

static void on_wake(uv_async_t *wake) {
  ASSERT_THREAD(THREAD_LOOP);
  struct nats_edge *edge = wake->data;
  struct tokens *tokens = edge->hub->tokens;
  pthread_mutex_lock(&edge->lock);
  if (edge->access) {
    adopt_digest(edge->hub, tokens->guest_digest, json_text(edge->access, "guest", ""), ROLE_GUEST);
    adopt_digest(edge->hub, tokens->operator_digest, json_text(edge->access, "operator", ""),
                 ROLE_OPERATOR);
    bool was_private = tokens->viewers_need_one;
    tokens->viewers_need_one =
        edge->private_here || cJSON_IsTrue(json_get(edge->access, "private"));
    tokens->version++;
    adopt_digest(edge->hub, tokens->projector_digest, json_text(edge->access, "viewer", ""),
                 tokens->viewers_need_one ? ROLE_VIEWER : ROLE_NONE);
    if (tokens->viewers_need_one && !was_private)
      hub_dismiss(edge->hub, ROLE_VIEWER);
  }
  pthread_mutex_unlock(&edge->lock);
}

static void on_timer(uv_timer_t *timer) {
  struct nats_edge *edge = timer->data;
  char heartbeat[64];
  bus_send(edge->bus, "events", heartbeat,
           (size_t)snprintf(heartbeat, sizeof heartbeat, "{\"edge\":%.0f}", edge->id));
  if (!edge->in_step)
    bus_send(edge->bus, "join", "", 0);
}

static bool read_answer(const struct bytes *answer, struct error *error) {
  const char *text = (const char *)answer->data;
  size_t length = strcspn(text, " ");
  enum error_code code = error_code_from_name(text, length);
  return code == ERROR_NONE || REFUSE(error, code, "%s", text + length + (text[length] != 0));
}

// Touches are sent without waiting. Only the show's own server can judge the rest.
static bool forward(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                    bool only_touches, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct nats_edge *edge = (struct nats_edge *)source;
  if (clock_seconds() - edge->heard_at > PUBLISHER_SILENCE_SECONDS)
    return REFUSE(error, ERROR_UNAVAILABLE, "the show's own server is away");

  const struct tokens *tokens = edge->hub->tokens;
  cJSON *request = cJSON_CreateObject();
  cJSON_AddNumberToObject(request, "edge", edge->id);
  cJSON_AddNumberToObject(request, "sender", sender);
  cJSON_AddStringToObject(request, "token",
                          role == ROLE_OPERATOR ? tokens->operator_token : tokens->guest);
  cJSON_AddItemToObject(request, "events", cJSON_Duplicate(events, true));
  struct bytes question = {0}, answer = {0};
  json_print(request, &question);
  bool ok = only_touches
                ? bus_send(edge->bus, "events", question.data, question.size) ||
                      REFUSE(error, ERROR_UNAVAILABLE, "the events cannot be passed on")
                : bus_ask(edge->bus, "events", &question, ANSWER_SECONDS, &answer, error) &&
                      read_answer(&answer, error);
  cJSON_Delete(request);
  bytes_free(&question);
  bytes_free(&answer);
  return ok;
}

static void leave(struct source *source, uint32_t sender) {
  struct nats_edge *edge = (struct nats_edge *)source;
  char farewell[64];
  bus_send(edge->bus, "events", farewell,
           (size_t)snprintf(farewell, sizeof farewell, "{\"edge\":%.0f,\"sender\":%u}", edge->id,
                            sender));
}

static cJSON *state(struct source *source) {
  return receiver_state(&((struct nats_edge *)source)->receiver);
}

bool nats_edge_start(struct nats_edge *edge, struct hub *hub, const char *url, const char *prefix,
                     struct error *error) {
  uint64_t random;
  if (getentropy(&random, sizeof random))
    abort();
  *edge = (struct nats_edge){{NULL, leave, state, forward}, hub,
                             bus_open(url, prefix, error),  (double)(random >> 20),
                             hub->tokens->viewers_need_one, .complained_at = -INFINITY};
  if (!edge->bus)
    return false;
  pthread_mutex_init(&edge->lock, NULL);
  receiver_init(&edge->receiver, &hub->feed, fetch_asset, edge);
  uv_async_init(hub->loop, &edge->wake, on_wake);
  uv_timer_init(hub->loop, &edge->timer);
  edge->wake.data = edge->timer.data = edge;
  uv_timer_start(&edge->timer, on_timer, 0, TIMER_MILLISECONDS);
  bus_listen(edge->bus, "stream", on_piece, edge);
  return true;
}

void nats_edge_stop(struct nats_edge *edge) {
  bus_close(edge->bus);
  uv_close((uv_handle_t *)&edge->wake, NULL);
  uv_close((uv_handle_t *)&edge->timer, NULL);
  receiver_free(&edge->receiver);
  bytes_free(&edge->reader.whole);
  cJSON_Delete(edge->access);
  pthread_mutex_destroy(&edge->lock);
}
