// What clients say. Anything that is not a control message is taken for an event.
#include "server/hub/hub.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/hub/admission.h"
#include "server/hub/roster.h"
#include "server/hub/trust.h"

#include <string.h>

static void refuse_client(struct client *client, const struct error *error) {
  client_send_error(client, error, NULL);
  client_close(client, error_code_name(error->code));
}

// A wrong token is reported, and the client goes on as one that gave none.
static void on_hello(struct hub *hub, struct client *client, const cJSON *message) {
  struct error error;
  if (client->greeted)
    return;
  if (json_number(message, "protocol", PROTOCOL_VERSION) < PROTOCOL_VERSION) {
    error_set(&error, ERROR_UNSUPPORTED, "this server speaks protocol %d", PROTOCOL_VERSION);
    refuse_client(client, &error);
    return;
  }
  enum role role;
  bool accepted = tokens_check(hub->tokens, json_text(message, "token", ""), &role, &error);
  client->role = LARGER(client->role, role);
  if (client->role == ROLE_NONE) {
    refuse_client(client, &error);
    return;
  }

  text_copy(client->kind, sizeof client->kind, json_text(message, "kind", "program"));
  text_copy(client->name, sizeof client->name, json_text(message, "name", ""));
  text_make_printable(client->kind);
  text_make_printable(client->name);
  hub_judge_projector(hub, client, message);
  if (!hub_admit(hub, client, &error)) {
    refuse_client(client, &error);
    return;
  }
  client->greeted = true;

  cJSON *welcome = json_message("welcome");
  cJSON_AddNumberToObject(welcome, "protocol", PROTOCOL_VERSION);
  cJSON_AddNumberToObject(welcome, "id", client->id);
  cJSON_AddStringToObject(welcome, "role", role_name(client->role));
  cJSON_AddStringToObject(welcome, "client", hub->client_version);
  cJSON_AddBoolToObject(welcome, "trusted", client->trusted);
  client_send_json(client, welcome);
  if (!accepted && json_text(message, "token", "")[0])
    client_send_error(client, &error, NULL);
  hub_bring_up_to_date(hub, client);
}

static void start_afresh(struct client *client) {
  client->held = client->held_before = 0;
  client->in_step = false;
}

// Watching the same scene again asks for a key frame.
static void on_watch(struct hub *hub, struct client *client, const cJSON *message) {
  uint32_t epoch = (uint32_t)CLAMPED(json_number(message, "epoch", 0), 0, UINT32_MAX);
  if (!client_watches(client, epoch)) {
    // The oldest makes way, unless it is the one that is running.
    bool keeps_oldest =
        hub->current && client->watched[CLIENT_WATCH_COUNT - 1] == hub->current->epoch;
    memmove(client->watched + 1, client->watched,
            (CLIENT_WATCH_COUNT - 1 - (size_t)keeps_oldest) * sizeof epoch);
    client->watched[0] = epoch;
  }
  if (hub->current && epoch == hub->current->epoch)
    start_afresh(client);
  hub_catch_up(hub, client);
  hub_review_readiness(hub);
}

static void on_unwatch(struct hub *hub, struct client *client, const cJSON *message) {
  (void)message;
  memset(client->watched, 0, sizeof client->watched);
  start_afresh(client);
  flow_restart(&client->flow);
  outbox_drop_frames(&client->outbox);
  hub_review_readiness(hub);
}

static void acknowledge(struct hub *hub, struct client *client, uint64_t sequence) {
  flow_acknowledged(&client->flow, sequence, clock_seconds());
  hub_catch_up(hub, client);
}

static void on_ack(struct hub *hub, struct client *client, const cJSON *message) {
  acknowledge(hub, client, (uint64_t)CLAMPED(json_number(message, "sequence", 0), 0, 0x1p53));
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

static void on_clock(struct hub *hub, struct client *client, const cJSON *message) {
  cJSON *answer = json_message("clock");
  cJSON_AddNumberToObject(answer, "sent", json_number(message, "sent", 0));
  cJSON_AddNumberToObject(answer, "time", clock_seconds());
  client_send_json(client, answer);
  room_sync_report(&hub->sync, hub->clients, client, message);
}

static void on_health(struct hub *hub, struct client *client, const cJSON *message) {
  (void)hub;
  if (!client_is_projector(client))
    return;
  text_copy(client->fault, sizeof client->fault, json_text(message, "fault", ""));
  text_make_printable(client->fault);
}

static void on_roster(struct hub *hub, struct client *client, const cJSON *message) {
  struct error error;
  if (client->role == ROLE_OPERATOR) {
    client_send_json(client, roster_describe(hub));
  } else {
    error_set(&error, ERROR_FORBIDDEN, "roster needs the operator token");
    client_send_error(client, &error, json_get(message, "ref"));
  }
}

static void acknowledge_ref(struct client *client, const cJSON *ref) {
  if (!ref)
    return;
  cJSON *answer = json_message("ok");
  cJSON_AddItemToObject(answer, "ref", cJSON_Duplicate(ref, true));
  client_send_json(client, answer);
}

static void on_trust(struct hub *hub, struct client *client, const cJSON *message) {
  struct error error;
  if (client->role == ROLE_OPERATOR
          ? hub_set_trust(hub, message, &error)
          : REFUSE(&error, ERROR_FORBIDDEN, "trust needs the operator token"))
    acknowledge_ref(client, json_get(message, "ref"));
  else
    client_send_error(client, &error, json_get(message, "ref"));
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

static void on_event(struct hub *hub, struct client *client, const cJSON *message) {
  const cJSON *ref = json_get(message, "ref");
  struct error error;
  if (cJSON_IsArray(message) || json_get(message, "id"))
    client->touched_at = clock_seconds();
  if (!hub_submit(hub, message, client->role, client->id, &client->events, &error)) {
    if (ref || is_worth_saying(client, message, &error))
      client_send_error(client, &error, ref);
  } else {
    acknowledge_ref(client, ref);
  }
}

typedef void handler(struct hub *hub, struct client *client, const cJSON *message);

static handler *find_handler(const char *type) {
  static const struct {
    const char *type;
    handler *handle;
  } handlers[] = {{"ack", on_ack},     {"clock", on_clock},     {"hello", on_hello},
                  {"watch", on_watch}, {"unwatch", on_unwatch}, {"roster", on_roster},
                  {"trust", on_trust}, {"health", on_health}};
  for (size_t i = 0; i < COUNT_OF(handlers); i++)
    if (!strcmp(type, handlers[i].type))
      return handlers[i].handle;
  return on_event;
}

void hub_receive(struct hub *hub, struct client *client, const void *text, size_t size) {
  struct json_document document;
  struct error error;
  if (client->close_reason || !hub->source)
    return;
  uint64_t sequence;
  if (client->greeted && is_plain_ack(text, size, &sequence)) {
    acknowledge(hub, client, sequence);
    return;
  }
  if (!json_parse(&document, NULL, text, size, &error)) {
    client_send_error(client, &error, NULL);
    return;
  }
  handler *handle = find_handler(json_text(document.root, "type", ""));
  if (client->greeted || handle == on_hello) {
    handle(hub, client, document.root);
  } else {
    error_set(&error, ERROR_UNAUTHORIZED, "start with {\"type\": \"hello\"}");
    client_send_error(client, &error, json_get(document.root, "ref"));
  }
  json_free(&document);
}
