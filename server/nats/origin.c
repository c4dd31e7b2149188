#include "server/nats/origin.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/hub/admission.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

// Chapters come only when asked for, and one serves all edges that asked within this time.
#define CHAPTER_GAP_SECONDS 0.25
#define EDGE_SILENCE_SECONDS 1.5
enum { TIMER_MILLISECONDS = 250, PIECE_LIMIT = 256 * 1024, REMOTE_SENDER_LIMIT = 65536 };

static bool publish(void *context, struct record record) {
  struct nats_origin *origin = context;
  size_t limit = SMALLER(bus_payload_limit(origin->bus), PIECE_LIMIT), offset = 0;
  bool ok = limit > PIECE_HEADER_SIZE;
  for (bool first = true; ok && (first || offset < record.size); first = false) {
    piece_write(&origin->writer, record, &offset, limit);
    ok = bus_send(origin->bus, "stream", origin->writer.piece.data, origin->writer.piece.size);
  }
  return ok;
}

static void on_join(void *context, const struct bus_message *message) {
  (void)message;
  ((struct nats_origin *)context)->relay.chapter_wanted = true;
}

static void on_asset(void *context, const struct bus_message *message) {
  struct nats_origin *origin = context;
  char question[64];
  snprintf(question, sizeof question, "%.*s", (int)SMALLER(message->size, sizeof question),
           (const char *)message->data);
  char *space = strchr(question, ' ');
  size_t offset = space ? strtoul(space + 1, NULL, 10) : 0,
         limit = SMALLER(bus_payload_limit(origin->bus), PIECE_LIMIT);
  question[strcspn(question, " ")] = 0;
  void *owner;
  const struct asset *asset = relay_find_asset(&origin->relay, question, &owner);
  struct bytes answer = {0};
  if (asset && offset < asset->packed.size && limit > 4) {
    bytes_append_number(&answer, asset->packed.size, 4);
    bytes_append(&answer, asset->packed.data + offset,
                 SMALLER(asset->packed.size - offset, limit - 4));
  }
  bus_answer(origin->bus, message, answer.data, answer.size);
  bytes_free(&answer);
  shared_release(owner);
}

static void on_events(void *context, const struct bus_message *message) {
  struct nats_origin *origin = context;
  struct json_document document;
  if (!json_parse(&document, NULL, message->data, message->size, &(struct error){0}))
    return;
  pthread_mutex_lock(&origin->lock);
  error_set(&origin->outcome, ERROR_UNAVAILABLE, "the server is stopping");
  origin->request = document.root;
  if (!origin->stopping)
    uv_async_send(&origin->wake);
  while (origin->request && !origin->stopping)
    pthread_cond_wait(&origin->done, &origin->lock);
  struct bytes answer = {0};
  bytes_print(&answer, "%s %s", error_code_name(origin->outcome.code), origin->outcome.message);
  pthread_mutex_unlock(&origin->lock);
  bus_answer(origin->bus, message, answer.data, answer.size);
  bytes_free(&answer);
  json_free(&document);
}

// Clear of the hub's own ids, and of the last few, which are OSC's, TUIO's and attract mode's.
static uint32_t local_id(const struct remote_sender *sender) {
  return (uint32_t)XXH3_64bits((double[]){sender->edge, sender->id}, 2 * sizeof(double)) %
             0x7fffff00u +
         0x80000000u;
}

static void forget_sender(struct nats_origin *origin, size_t index) {
  struct source *source = origin->hub->source;
  if (source)
    source->leave(source, local_id(&origin->senders[index]));
  origin->senders[index] = origin->senders[--origin->sender_count];
}

// The role comes from the token, checked here; the edge's word counts for nothing.
static void carry_out(struct nats_origin *origin, const cJSON *request, struct error *outcome) {
  struct remote_sender sender = {json_number(request, "edge", 0),
                                 json_number(request, "sender", -1), clock_seconds()};
  const cJSON *events = json_get(request, "events");
  size_t found = origin->sender_count;
  for (size_t i = 0; i < origin->sender_count; i++) {
    struct remote_sender *known = &origin->senders[i];
    known->heard_at = known->edge == sender.edge ? sender.heard_at : known->heard_at;
    found = known->edge == sender.edge && known->id == sender.id ? i : found;
  }
  *outcome = (struct error){0};
  enum role role;
  if (!events && found < origin->sender_count)
    forget_sender(origin, found);
  if (!events || !origin->hub->source ||
      !tokens_check(origin->hub->tokens, json_text(request, "token", ""), &role, outcome))
    return;
  // The edge has held each of its clients to an allowance already.
  if (!hub_submit(origin->hub, events, role, local_id(&sender), &(struct allowance){0}, outcome))
    return;
  *outcome = (struct error){0};
  if (found == origin->sender_count && found < REMOTE_SENDER_LIMIT) {
    origin->senders = reserve(origin->senders, &origin->sender_capacity, found + 1, sizeof sender);
    origin->senders[origin->sender_count++] = sender;
  }
}

static void on_wake(uv_async_t *wake) {
  struct nats_origin *origin = wake->data;
  pthread_mutex_lock(&origin->lock);
  if (origin->request)
    carry_out(origin, origin->request, &origin->outcome);
  origin->request = NULL;
  pthread_cond_signal(&origin->done);
  pthread_mutex_unlock(&origin->lock);
}

// Edges get what they need to recognise the tokens, but not the tokens.
static void share_access(struct nats_origin *origin) {
  const struct tokens *tokens = origin->hub->tokens;
  cJSON *access = json_message("access");
  cJSON_AddStringToObject(access, "viewer", tokens->projector_digest);
  cJSON_AddStringToObject(access, "guest", tokens->guest_digest);
  cJSON_AddStringToObject(access, "operator", tokens->operator_digest);
  cJSON_AddBoolToObject(access, "private", tokens->viewers_need_one);
  relay_notice(&origin->relay, access, origin->hub->attachments);
  cJSON_Delete(access);
  origin->tokens_version = tokens->version;
}

static void on_timer(uv_timer_t *timer) {
  struct nats_origin *origin = timer->data;
  if (origin->tokens_version != origin->hub->tokens->version)
    share_access(origin);
  for (size_t i = origin->sender_count; i-- > 0;)
    if (clock_seconds() - origin->senders[i].heard_at > EDGE_SILENCE_SECONDS)
      forget_sender(origin, i);
}

bool nats_origin_start(struct nats_origin *origin, struct hub *hub, const char *url,
                       const char *prefix, struct error *error) {
  *origin = (struct nats_origin){.hub = hub, .bus = bus_open(url, prefix, error)};
  if (!origin->bus)
    return false;
  if (getentropy(&origin->writer.session, sizeof origin->writer.session))
    abort();
  pthread_mutex_init(&origin->lock, NULL);
  pthread_cond_init(&origin->done, NULL);
  uv_async_init(hub->loop, &origin->wake, on_wake);
  uv_timer_init(hub->loop, &origin->timer);
  origin->wake.data = origin->timer.data = origin;
  uv_timer_start(&origin->timer, on_timer, TIMER_MILLISECONDS, TIMER_MILLISECONDS);
  relay_start(&origin->relay,
              (struct relay_sink){publish, NULL, origin, INFINITY, CHAPTER_GAP_SECONDS});
  share_access(origin);
  bus_listen(origin->bus, "join", on_join, origin);
  bus_listen(origin->bus, "asset", on_asset, origin);
  bus_listen(origin->bus, "events", on_events, origin);
  return true;
}

void nats_origin_stop(struct nats_origin *origin) {
  pthread_mutex_lock(&origin->lock);
  origin->stopping = true;
  pthread_cond_signal(&origin->done);
  pthread_mutex_unlock(&origin->lock);
  bus_stop_listening(origin->bus);
  relay_stop(&origin->relay);
  bus_close(origin->bus);
  uv_close((uv_handle_t *)&origin->wake, NULL);
  uv_close((uv_handle_t *)&origin->timer, NULL);
  bytes_free(&origin->writer.piece);
  free(origin->senders);
  pthread_cond_destroy(&origin->done);
  pthread_mutex_destroy(&origin->lock);
}
