#include "server/stream/nats/publisher.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/admission.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

// Chapters come only when asked for, and one serves all edges that asked within this time.
#define CHAPTER_GAP_SECONDS 0.25
#define EDGE_SILENCE_SECONDS 1.5
enum { TIMER_MILLISECONDS = 250, PIECE_LIMIT = 256 * 1024, REMOTE_SENDER_LIMIT = 65536 };

static bool publish(void *context, struct record record) {
  ASSERT_THREAD(THREAD_RELAY);
  struct nats_publisher *publisher = context;
  size_t limit = SMALLER(bus_payload_limit(publisher->bus), PIECE_LIMIT), offset = 0;
  bool ok = limit > PIECE_HEADER_SIZE;
  for (bool first = true; ok && (first || offset < record.size); first = false) {
    piece_write(&publisher->writer, record, &offset, limit);
    ok = bus_send(publisher->bus, "stream", publisher->writer.piece.data,
                  publisher->writer.piece.size);
  }
  return ok;
}

static void on_join(void *context, const struct bus_message *message) {
  ASSERT_THREAD(THREAD_NATS);
  (void)message;
  ((struct nats_publisher *)context)->relay.chapter_wanted = true;
}

static void on_asset(void *context, const struct bus_message *message) {
  ASSERT_THREAD(THREAD_NATS);
  struct nats_publisher *publisher = context;
  char question[64];
  snprintf(question, sizeof question, "%.*s", (int)SMALLER(message->size, sizeof question),
           (const char *)message->data);
  char *space = strchr(question, ' ');
  size_t offset = space ? strtoul(space + 1, NULL, 10) : 0,
         limit = SMALLER(bus_payload_limit(publisher->bus), PIECE_LIMIT);
  question[strcspn(question, " ")] = 0;
  void *owner;
  const struct asset *asset = relay_find_asset(&publisher->relay, question, &owner);
  struct bytes answer = {0};
  if (asset && offset < asset->packed.size && limit > 4) {
    bytes_append_number(&answer, asset->packed.size, 4);
    bytes_append(&answer, asset->packed.data + offset,
                 SMALLER(asset->packed.size - offset, limit - 4));
  }
  bus_answer(publisher->bus, message, answer.data, answer.size);
  bytes_free(&answer);
  shared_release(owner);
}

static void on_events(void *context, const struct bus_message *message) {
  ASSERT_THREAD(THREAD_NATS);
  struct nats_publisher *publisher = context;
  struct json_document document;
  if (!json_parse(&document, NULL, message->data, message->size, &(struct error){0}))
    return;
  pthread_mutex_lock(&publisher->lock);
  error_set(&publisher->outcome, ERROR_UNAVAILABLE, "the server is stopping");
  publisher->request = document.root;
  if (!publisher->stopping)
    uv_async_send(&publisher->wake);
  while (publisher->request && !publisher->stopping)
    pthread_cond_wait(&publisher->done, &publisher->lock);
  struct bytes answer = {0};
  bytes_print(&answer, "%s %s", error_code_name(publisher->outcome.code),
              publisher->outcome.message);
  pthread_mutex_unlock(&publisher->lock);
  bus_answer(publisher->bus, message, answer.data, answer.size);
  bytes_free(&answer);
  json_free(&document);
}

// Clear of the hub's own ids, and of the last few, which are OSC's, TUIO's and attract mode's.
static uint32_t local_id(const struct remote_sender *sender) {
  return (uint32_t)XXH3_64bits((double[]){sender->edge, sender->id}, 2 * sizeof(double)) %
             0x7fffff00u +
         0x80000000u;
}

static void forget_sender(struct nats_publisher *publisher, size_t index) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(index < publisher->sender_count);
  struct source *source = publisher->hub->source;
  if (source)
    source->leave(source, local_id(&publisher->senders[index]));
  publisher->senders[index] = publisher->senders[--publisher->sender_count];
}

// The role comes from the token, checked here; the edge's word counts for nothing.
static void carry_out(struct nats_publisher *publisher, const cJSON *request,
                      struct error *outcome) {
  ASSERT_THREAD(THREAD_LOOP);
  struct remote_sender sender = {json_number(request, "edge", 0),
                                 json_number(request, "sender", -1), clock_seconds()};
  const cJSON *events = json_get(request, "events");
  size_t found = publisher->sender_count;
  for (size_t i = 0; i < publisher->sender_count; i++) {
    struct remote_sender *known = &publisher->senders[i];
    known->heard_at = known->edge == sender.edge ? sender.heard_at : known->heard_at;
    found = known->edge == sender.edge && known->id == sender.id ? i : found;
  }
  *outcome = (struct error){0};
  enum role role;
  if (!events && found < publisher->sender_count)
    forget_sender(publisher, found);
  if (!events || !publisher->hub->source ||
      !tokens_check(publisher->hub->tokens, json_text(request, "token", ""), &role, outcome))
    return;
  // The edge has held each of its clients to an allowance already.
  if (!hub_submit(publisher->hub, events, role, local_id(&sender), &(struct allowance){0}, outcome))
    return;
  *outcome = (struct error){0};
  if (found == publisher->sender_count && found < REMOTE_SENDER_LIMIT) {
    publisher->senders =
        reserve(publisher->senders, &publisher->sender_capacity, found + 1, sizeof sender);
    publisher->senders[publisher->sender_count++] = sender;
  }
}

static void on_wake(uv_async_t *wake) {
  struct nats_publisher *publisher = wake->data;
  pthread_mutex_lock(&publisher->lock);
  if (publisher->request)
    carry_out(publisher, publisher->request, &publisher->outcome);
  publisher->request = NULL;
  pthread_cond_signal(&publisher->done);
  pthread_mutex_unlock(&publisher->lock);
}

// Edges get what they need to recognise the tokens, but not the tokens.
static void share_access(struct nats_publisher *publisher) {
  ASSERT_THREAD(THREAD_LOOP);
  const struct tokens *tokens = publisher->hub->tokens;
  cJSON *access = json_message("access");
  cJSON_AddStringToObject(access, "viewer", tokens->projector_digest);
  cJSON_AddStringToObject(access, "guest", tokens->guest_digest);
  cJSON_AddStringToObject(access, "operator", tokens->operator_digest);
  cJSON_AddBoolToObject(access, "private", tokens->viewers_need_one);
  relay_notice(&publisher->relay, access, publisher->hub->attachments);
  cJSON_Delete(access);
  publisher->tokens_version = tokens->version;
}

static void on_timer(uv_timer_t *timer) {
  struct nats_publisher *publisher = timer->data;
  if (publisher->tokens_version != publisher->hub->tokens->version)
    share_access(publisher);
  for (size_t i = publisher->sender_count; i-- > 0;)
    if (clock_seconds() - publisher->senders[i].heard_at > EDGE_SILENCE_SECONDS)
      forget_sender(publisher, i);
}

bool nats_publisher_start(struct nats_publisher *publisher, struct hub *hub, const char *url,
                          const char *prefix, struct error *error) {
  *publisher = (struct nats_publisher){.hub = hub, .bus = bus_open(url, prefix, error)};
  if (!publisher->bus)
    return false;
  if (getentropy(&publisher->writer.session, sizeof publisher->writer.session))
    abort();
  pthread_mutex_init(&publisher->lock, NULL);
  pthread_cond_init(&publisher->done, NULL);
  uv_async_init(hub->loop, &publisher->wake, on_wake);
  uv_timer_init(hub->loop, &publisher->timer);
  publisher->wake.data = publisher->timer.data = publisher;
  uv_timer_start(&publisher->timer, on_timer, TIMER_MILLISECONDS, TIMER_MILLISECONDS);
  relay_start(&publisher->relay,
              (struct relay_sink){publish, NULL, publisher, INFINITY, CHAPTER_GAP_SECONDS});
  share_access(publisher);
  bus_listen(publisher->bus, "join", on_join, publisher);
  bus_listen(publisher->bus, "asset", on_asset, publisher);
  bus_listen(publisher->bus, "events", on_events, publisher);
  return true;
}

void nats_publisher_stop(struct nats_publisher *publisher) {
  pthread_mutex_lock(&publisher->lock);
  publisher->stopping = true;
  pthread_cond_signal(&publisher->done);
  pthread_mutex_unlock(&publisher->lock);
  bus_stop_listening(publisher->bus);
  relay_stop(&publisher->relay);
  bus_close(publisher->bus);
  uv_close((uv_handle_t *)&publisher->wake, NULL);
  uv_close((uv_handle_t *)&publisher->timer, NULL);
  bytes_free(&publisher->writer.piece);
  free(publisher->senders);
  pthread_cond_destroy(&publisher->done);
  pthread_mutex_destroy(&publisher->lock);
}
