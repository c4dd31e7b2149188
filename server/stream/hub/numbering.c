#include "server/stream/hub/numbering.h"

#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/session.h"

#include <string.h>

static void take_place(const struct hub *hub, struct client *client) {
  const char *projector = numbers_projector(&hub->numbers, client->number);
  text_copy(client->kind, sizeof client->kind, projector ? "projector" : "waiting");
  text_copy(client->name, sizeof client->name, projector ? projector : "");
  text_make_printable(client->name);
  client->trusted = projector != NULL;
  client->is_waiting = !projector;
}

// A page that stays connected keeps its number, however many others have come and gone.
static uint32_t number_for(struct hub *hub, const struct client *client) {
  for (const struct client *other = hub->clients; other; other = other->next)
    if (other->number && !strcmp(other->key_digest, client->key_digest))
      return other->number;
  return numbers_give(&hub->numbers, client->key_digest);
}

bool hub_number(struct hub *hub, struct client *client, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(!client->greeted && !client->number);
  if (!hub->numbers.placed)
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "an edge gives no numbers; open this on the server that runs the show");
  if (!client->key_digest[0])
    return REFUSE(error, ERROR_MISSING_FIELD,
                  "a page that asks for a number needs a \"key\" of 16 characters or more");
  client->number = number_for(hub, client);
  take_place(hub, client);
  return true;
}

void hub_tell_place(struct client *client) {
  cJSON *message = json_message("number");
  cJSON_AddNumberToObject(message, "number", client->number);
  cJSON_AddStringToObject(message, "projector", client->name);
  client_send_json(client, message);
}

static const char *key_of(const struct hub *hub, uint32_t number) {
  for (const struct client *client = hub->clients; client; client = client->next)
    if (client->greeted && client->number == number)
      return client->key_digest;
  return numbers_key(&hub->numbers, number);
}

bool hub_place(struct hub *hub, uint32_t number, const char *projector,
               void (*joined)(void *context, struct client *client), void *context,
               struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(number);
  const char *key_digest = key_of(hub, number);
  if (!key_digest)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "no page shows the number %u", number);
  if (!numbers_place(&hub->numbers, number, key_digest, projector, error))
    return false;
  for (struct client *client = hub->clients; client; client = client->next) {
    if (!client->greeted || !client->number || client->close_reason)
      continue;
    const char *now = numbers_projector(&hub->numbers, client->number);
    bool has_waited = client->is_waiting;
    if (!now && !has_waited)
      client_close(client, "no longer placed"); // it comes back to wait
    if (!now || !strcmp(now, client->name))
      continue;
    take_place(hub, client);
    client->privileged = true;
    hub_tell_place(client);
    if (has_waited)
      hub_introduce(hub, client);
    joined(context, client);
  }
  return true;
}
