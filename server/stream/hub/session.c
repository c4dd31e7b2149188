#include "server/stream/hub/session.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/admission.h"
#include "server/stream/hub/numbering.h"
#include "server/stream/hub/trust.h"

#include <assert.h>
#include <string.h>

static bool refuse_client(struct client *client, const struct error *error) {
  client_send_error(client, error, NULL);
  client_close(client, error_code_name(error->code));
  return false;
}

void hub_introduce(struct hub *hub, struct client *client) {
  const struct manifest *scenes[] = {hub->current, hub->upcoming};
  for (size_t i = 0; i < COUNT_OF(scenes); i++) {
    struct packet *packet =
        scenes[i] ? packet_from_text(&client_scene(client, scenes[i])->text) : NULL;
    if (packet)
      client_send(client, packet);
    shared_release(packet);
  }
  hub_send_notices(hub, client);
}

// A wrong token is reported, and the client goes on as one that gave none.
bool hub_greet(struct hub *hub, struct client *client, const cJSON *hello) {
  ASSERT_THREAD(THREAD_LOOP);
  struct error error;
  if (client->greeted)
    return false;
  if (json_number(hello, "protocol", PROTOCOL_VERSION) < PROTOCOL_VERSION) {
    error_set(&error, ERROR_UNSUPPORTED, "this server speaks protocol %d", PROTOCOL_VERSION);
    return refuse_client(client, &error);
  }
  enum role role;
  bool accepted = tokens_check(hub->tokens, json_text(hello, "token", ""), &role, &error);
  client->role = LARGER(client->role, role);
  if (client->role == ROLE_NONE)
    return refuse_client(client, &error);

  text_copy(client->kind, sizeof client->kind, json_text(hello, "kind", "program"));
  text_copy(client->name, sizeof client->name, json_text(hello, "name", ""));
  text_make_printable(client->kind);
  text_make_printable(client->name);
  // The first release's `tap` does not ask, but has always had them.
  const cJSON *whole = json_get(hello, "whole");
  client->wants_whole = whole ? cJSON_IsTrue(whole) : !strcmp(client->kind, "tap");
  hub_judge_projector(hub, client, hello);
  bool wants_number = client_is_projector(client) && cJSON_IsTrue(json_get(hello, "numbered"));
  if ((wants_number && !hub_number(hub, client, &error)) || !hub_admit(hub, client, &error))
    return refuse_client(client, &error);
  client->greeted = true;

  cJSON *welcome = json_message("welcome");
  cJSON_AddNumberToObject(welcome, "protocol", PROTOCOL_VERSION);
  cJSON_AddNumberToObject(welcome, "id", client->id);
  cJSON_AddStringToObject(welcome, "role", role_name(client->role));
  cJSON_AddStringToObject(welcome, "client", hub->client_version);
  cJSON_AddBoolToObject(welcome, "trusted", client->trusted);
  client_send_json(client, welcome);
  if (!accepted && json_text(hello, "token", "")[0])
    client_send_error(client, &error, NULL);
  if (client->number)
    hub_tell_place(client);
  if (!client->is_waiting)
    hub_introduce(hub, client);
  return true;
}

void hub_watch(struct hub *hub, struct client *client, uint32_t epoch) {
  assert(client->greeted);
  if (client->is_waiting)
    return;
  if (!client_watches(client, epoch)) {
    // The oldest makes way, unless it is the one that is running.
    bool keeps_oldest =
        hub->current && client->watched[CLIENT_WATCH_COUNT - 1] == hub->current->epoch;
    memmove(client->watched + 1, client->watched,
            (CLIENT_WATCH_COUNT - 1 - (size_t)keeps_oldest) * sizeof epoch);
    client->watched[0] = epoch;
  }
  if (hub->current && epoch == hub->current->epoch)
    client_start_afresh(client);
  hub_catch_up(hub, client);
  hub_review_readiness(hub);
}

void hub_set_view(struct hub *hub, struct client *client, const cJSON *message) {
  assert(client->greeted);
  struct view view = view_read(message);
  uint32_t running = hub->current ? hub->current->epoch : 0;
  const struct view *known = client_view(client, view.epoch);
  // The oldest makes way, unless it is for the scene that is running.
  size_t place =
      known ? (size_t)(known - client->views)
            : CLIENT_WATCH_COUNT - 1 - (client->views[CLIENT_WATCH_COUNT - 1].epoch == running);
  memmove(client->views + 1, client->views, place * sizeof view);
  client->views[0] = view;
  if (view.epoch != running)
    return;
  if (cJSON_IsTrue(json_get(message, "restart")))
    client_forget_video(client);
  for (int r = 0; r < REGION_LIMIT; r++)
    if (!view.video || view.sizes[r] == REGION_UNSEEN)
      client->videos[r] = (struct held_video){0};
}

void hub_unwatch(struct hub *hub, struct client *client) {
  memset(client->watched, 0, sizeof client->watched);
  client_start_afresh(client);
  client->chain = 0; // so that its own is free for others
  client->wish = (struct chain_plan){0};
  flow_restart(&client->flow);
  outbox_drop_frames(&client->outbox);
  hub_review_readiness(hub);
}

void hub_acknowledge(struct hub *hub, struct client *client, uint64_t sequence, double waited) {
  ASSERT_THREAD(THREAD_LOOP);
  flow_acknowledged(&client->flow, sequence, waited, clock_seconds());
  hub_catch_up(hub, client);
}
