#include "server/stream/hub/trust.h"

#include "protocol/support/thread.h"

#include <string.h>

// A shorter one could be guessed.
enum { SHORTEST_KEY = 16 };

static struct projector_identity identity_of(const struct client *client) {
  return (struct projector_identity){client->key_digest, client->name,
                                     client->may_be_proxied ? "" : client->address};
}

static bool has_earned_trust(const struct hub *hub, const struct client *client) {
  return client_is_projector(client) &&
         (client->number || client->has_projector_token || client->role == ROLE_OPERATOR ||
          trust_list_has(&hub->trusted, identity_of(client)));
}

void hub_judge_projector(struct hub *hub, struct client *client, const cJSON *hello) {
  const char *key = json_text(hello, "key", "");
  if (strlen(key) >= SHORTEST_KEY)
    token_digest(key, client->key_digest);
  client->has_projector_token |= tokens_is_projectors(hub->tokens, json_text(hello, "token", ""));
  client->trusted = has_earned_trust(hub, client);
}

static struct client *find_projector(struct hub *hub, double id) {
  for (struct client *client = hub->clients; client; client = client->next)
    if (client->id == id && client->greeted && client_is_projector(client))
      return client;
  return NULL;
}

static bool grant(struct hub *hub, struct client *client, struct error *error) {
  assert(client->greeted && client_is_projector(client));
  if (!trust_list_set(&hub->trusted, identity_of(client), true, error))
    return false;
  client->trusted = client->privileged = true;
  hub_send_notices(hub, client);
  return true;
}

static bool forget(struct hub *hub, struct client *only, struct error *error) {
  if (!only)
    return trust_list_clear(&hub->trusted, error) && numbers_clear(&hub->numbers, error);
  return trust_list_set(&hub->trusted, identity_of(only), false, error) &&
         (!only->number || numbers_place(&hub->numbers, only->number, only->key_digest, "", error));
}

// Those that lose it come back as strangers, or to show their numbers.
static bool withdraw(struct hub *hub, struct client *only, struct error *error) {
  bool ok = forget(hub, only, error);
  for (struct client *client = hub->clients; client; client = client->next) {
    bool has_lost = client->number ? !numbers_projector(&hub->numbers, client->number)
                                   : (!only || client == only) && !has_earned_trust(hub, client);
    if (client->trusted && has_lost)
      client_close(client, "no longer trusted");
  }
  return ok;
}

bool hub_set_trust(struct hub *hub, const cJSON *message, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  bool on = !cJSON_IsFalse(json_get(message, "on"));
  if (!on && !json_get(message, "client"))
    return withdraw(hub, NULL, error);
  struct client *client = find_projector(hub, json_number(message, "client", 0));
  if (!client)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "trust.client: no connected projector has that id");
  return on ? grant(hub, client, error) : withdraw(hub, client, error);
}
