#include "server/host/messages.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/admission.h"
#include "server/stream/hub/roster.h"
#include "server/stream/hub/session.h"
#include "server/stream/hub/trust.h"

#include <string.h>

// Success is answered only if the message has a `ref`.
static void answer(struct client *client, const cJSON *message, const struct error *refusal) {
  const cJSON *ref = json_get(message, "ref");
  if (refusal) {
    client_send_error(client, refusal, ref);
  } else if (ref) {
    cJSON *ok = json_message("ok");
    cJSON_AddItemToObject(ok, "ref", cJSON_Duplicate(ref, true));
    client_send_json(client, ok);
  }
}

static void on_hello(const struct conversation *with, const cJSON *message) {
  if (hub_greet(with->hub, with->client, message))
    room_sync_greet(with->sync, with->hub->clients, with->client);
}

static void on_watch(const struct conversation *with, const cJSON *message) {
  hub_watch(with->hub, with->client,
            (uint32_t)CLAMPED(json_number(message, "epoch", 0), 0, UINT32_MAX));
}

static void on_unwatch(const struct conversation *with, const cJSON *message) {
  (void)message;
  hub_unwatch(with->hub, with->client);
}

static void on_ack(const struct conversation *with, const cJSON *message) {
  hub_acknowledge(with->hub, with->client,
                  (uint64_t)CLAMPED(json_number(message, "sequence", 0), 0, 0x1p53),
                  CLAMPED(json_number(message, "waited", 0), 0, 3600));
}

static void on_view(const struct conversation *with, const cJSON *message) {
  hub_set_view(with->hub, with->client, message);
}

static void on_clock(const struct conversation *with, const cJSON *message) {
  cJSON *time = json_message("clock");
  cJSON_AddNumberToObject(time, "sent", json_number(message, "sent", 0));
  cJSON_AddNumberToObject(time, "time", clock_seconds());
  client_send_json(with->client, time);
  room_sync_report(with->sync, with->hub->clients, with->client, message);
}

static void on_health(const struct conversation *with, const cJSON *message) {
  struct client *client = with->client;
  client->drawing.level = (int)CLAMPED(json_number(message, "level", 0), 0, 99);
  client->drawing.rate = CLAMPED(json_number(message, "rate", -1), -1, 1000);
  client->drawing.detail = CLAMPED(json_number(message, "detail", 1), 0.01, 1);
  if (!client_is_projector(client))
    return;
  text_copy(client->fault, sizeof client->fault, json_text(message, "fault", ""));
  text_make_printable(client->fault);
}

static void on_watch_people(const struct conversation *with, const cJSON *message) {
  with->client->people.wanted = !cJSON_IsFalse(json_get(message, "on"));
  with->client->people.told = 0;
}

static void on_sensor_view(const struct conversation *with, const cJSON *message) {
  with->client->sensor_view.wanted = true;
  text_copy(with->client->sensor_view.camera, NAME_CAPACITY, json_text(message, "camera", ""));
}

static void on_roster(const struct conversation *with, const cJSON *message) {
  (void)message;
  client_send_json(with->client, roster_describe(with->hub));
}

static void on_trust(const struct conversation *with, const cJSON *message) {
  struct error error;
  answer(with->client, message, hub_set_trust(with->hub, message, &error) ? NULL : &error);
}

// To a client that asks for no answer, an unknown type is no error, as it may be a newer client's,
// and being too fast or locked out is said once a second.
static bool is_worth_saying(struct client *client, const cJSON *message,
                            const struct error *error) {
  if (error->code != ERROR_BUSY && error->code != ERROR_LOCKED)
    return error->code != ERROR_UNKNOWN_EVENT || cJSON_IsArray(message);
  bool due = clock_seconds() - client->complained_at > 1;
  client->complained_at = due ? clock_seconds() : client->complained_at;
  return due;
}

static void submit_events(struct hub *hub, struct client *client, const cJSON *message) {
  struct error error;
  if (cJSON_IsArray(message) || json_get(message, "id"))
    client->touched_at = clock_seconds();
  if (hub_submit(hub, message, client->role, client->id, &client->events, &error))
    answer(client, message, NULL);
  else if (json_get(message, "ref") || is_worth_saying(client, message, &error))
    answer(client, message, &error);
}

static void dispatch(const struct conversation *with, const cJSON *message) {
  static void (*const handlers[EVENT_TYPE_COUNT])(const struct conversation *, const cJSON *) = {
      CONNECTION_MESSAGES(EVENT_HANDLER)};
  enum event_type type = event_find(json_text(message, "type", ""));
  struct error error;
  if (!with->client->greeted && type != EVENT_HELLO) {
    error_set(&error, ERROR_UNAUTHORIZED, "start with {\"type\": \"hello\"}");
    answer(with->client, message, &error);
  } else if (type == EVENT_TYPE_COUNT || event_receiver(type) != TO_CONNECTION) {
    submit_events(with->hub, with->client, message);
  } else if (event_check_role(type, with->client->role, &error)) {
    handlers[type](with, message);
  } else {
    answer(with->client, message, &error);
  }
}

// Nearly all that comes in is this, as the pages spell it. It is read without building a tree.
static bool is_plain_ack(const char *text, size_t size, uint64_t *sequence) {
  static const char start[] = "{\"type\":\"ack\",\"sequence\":";
  size_t at = sizeof start - 1;
  if (size < at + 2 || size > at + 16 || memcmp(text, start, at) != 0)
    return false;
  for (*sequence = 0; at < size - 1 && text[at] >= '0' && text[at] <= '9'; at++)
    *sequence = 10 * *sequence + (uint64_t)(text[at] - '0');
  return at == size - 1 && text[at] == '}';
}

void messages_receive(const struct conversation *with, const void *text, size_t size) {
  ASSERT_THREAD(THREAD_LOOP);
  if (with->client->close_reason || !with->hub->source)
    return;
  struct json_document document;
  struct error error;
  uint64_t sequence;
  if (with->client->greeted && is_plain_ack(text, size, &sequence)) {
    hub_acknowledge(with->hub, with->client, sequence, 0);
  } else if (json_parse(&document, NULL, text, size, &error)) {
    dispatch(with, document.root);
    json_free(&document);
  } else {
    client_send_error(with->client, &error, NULL);
  }
}
