#include "server/hub/hub.h"

#include "protocol/support/shared.h"
#include "sim/support/clock.h"

#include <string.h>

// Releases the packet.
static void broadcast(struct hub *hub, struct packet *packet) {
  for (struct client *client = hub->clients; client; client = client->next)
    if (client->greeted)
      client_send(client, packet);
  shared_release(packet);
}

static void on_announce(void *context, struct manifest *manifest) {
  struct hub *hub = context;
  SHARED_ASSIGN(&hub->upcoming, manifest);
  broadcast(hub, packet_from_text(&manifest->text));
  hub_review_readiness(hub);
}

static void on_notice(void *context, const cJSON *message) {
  struct hub *hub = context;
  const char *type = json_text(message, "type", "");
  cJSON_DeleteItemFromObjectCaseSensitive(hub->notices, type);
  cJSON_AddItemToObject(hub->notices, type, cJSON_Duplicate(message, true));
  broadcast(hub, packet_from_json(message));
}

static void change_scene(struct hub *hub, struct manifest *manifest) {
  if (manifest == hub->upcoming)
    SHARED_ASSIGN(&hub->upcoming, NULL);
  else
    broadcast(hub, packet_from_text(&manifest->text));
  SHARED_ASSIGN(&hub->current, manifest);
  for (struct client *client = hub->clients; client; client = client->next) {
    client->held = client->held_before = 0;
    client->in_step = false;
  }
  shared_trim();
}

static void on_bundle(void *context, const struct bundle *bundle) {
  struct hub *hub = context;
  if (bundle->snapshot->manifest != hub->current)
    change_scene(hub, bundle->snapshot->manifest);
  SHARED_ASSIGN(&hub->latest, bundle->snapshot);
  hub->latest_arrived = clock_seconds();
  hub_deliver(hub, bundle);
}

void hub_start(struct hub *hub, uv_loop_t *loop, const struct tokens *tokens,
               const char *client_version) {
  *hub = (struct hub){loop, .tokens = tokens, .client_version = client_version,
                      .notices = cJSON_CreateObject()};
  room_sync_init(&hub->sync);
  feed_start(&hub->feed, loop, (struct feed_listener){on_announce, on_notice, on_bundle, hub});
}

void hub_stop(struct hub *hub) {
  feed_stop(&hub->feed);
  hub->source = NULL;
}

void hub_free(struct hub *hub) {
  shared_release(hub->current);
  shared_release(hub->upcoming);
  shared_release(hub->latest);
  shared_release(hub->attachments);
  shared_release(hub->keys.recent);
  encoder_free(&hub->keys.encoder);
  cJSON_Delete(hub->notices);
  shared_trim();
}

void hub_add(struct hub *hub, struct client *client) {
  if (!++hub->last_id) // 0 stands for senders with no connection
    hub->last_id++;
  client->id = hub->last_id;
  flow_init(&client->flow, clock_seconds());
  client->next = hub->clients;
  if (hub->clients)
    hub->clients->previous = client;
  hub->clients = client;
}

void hub_remove(struct hub *hub, struct client *client) {
  *(client->previous ? &client->previous->next : &hub->clients) = client->next;
  if (client->next)
    client->next->previous = client->previous;
  outbox_free(&client->outbox);
  if (hub->source)
    room_sync_part(&hub->sync, hub->clients, client);
  if (hub->source && client->role >= ROLE_GUEST)
    hub->source->leave(hub->source, client->id);
  hub_review_readiness(hub);
}

void hub_bring_up_to_date(struct hub *hub, struct client *client) {
  const struct manifest *scenes[] = {hub->current, hub->upcoming};
  for (int i = 0; i < 2; i++) {
    struct packet *packet = scenes[i] ? packet_from_text(&scenes[i]->text) : NULL;
    if (packet)
      client_send(client, packet);
    shared_release(packet);
  }
  for (const cJSON *notice = hub->notices->child; notice; notice = notice->next)
    client_send_json(client, cJSON_Duplicate(notice, true));
  room_sync_greet(&hub->sync, hub->clients, client);
}

void hub_review_readiness(struct hub *hub) {
  if (!hub->upcoming)
    return;
  for (const struct client *client = hub->clients; client; client = client->next)
    if (!strcmp(client->kind, "projector") && client->watched[0] &&
        !client_watches(client, hub->upcoming->epoch))
      return;
  hub->feed.ready_epoch = hub->upcoming->epoch;
}

static void free_attachments(void *assets) {
  assets_free(assets);
}

void hub_attach(struct hub *hub, const struct assets *assets) {
  shared_release(hub->attachments);
  hub->attachments = shared_create(sizeof *assets, free_attachments);
  *hub->attachments = (struct assets){0};
  for (size_t i = 0; i < assets->count; i++) {
    const struct asset *asset = &assets->items[i];
    assets_add_packed(hub->attachments, asset->hash, asset->packed.data, asset->packed.size);
  }
}

const struct asset *hub_find_asset(const struct hub *hub, const char *hash, const void **owner) {
  const struct manifest *scenes[] = {hub->current, hub->upcoming};
  const struct asset *asset = hub->attachments ? assets_find(hub->attachments, hash) : NULL;
  *owner = hub->attachments;
  for (int i = 0; i < 2 && !asset; i++) {
    asset = scenes[i] ? assets_find(&scenes[i]->assets, hash) : NULL;
    *owner = scenes[i];
  }
  return asset;
}
