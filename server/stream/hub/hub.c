#include "server/stream/hub/hub.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/admission.h"
#include "server/stream/relay/relay.h"

#include <string.h>

static bool is_meant_for(const cJSON *message, const struct client *client) {
  const char *audience = json_text(message, "for", NULL);
  return client->greeted && !client->is_waiting &&
         (!audience || client->role == ROLE_OPERATOR ||
          (!strcmp(audience, "projectors") && client->trusted));
}

static void broadcast(struct hub *hub, const cJSON *message) {
  struct packet *packet = packet_from_json(message);
  for (struct client *client = hub->clients; client; client = client->next)
    if (is_meant_for(message, client))
      client_send(client, packet);
  shared_release(packet);
}

static void announce(struct hub *hub, struct manifest *manifest) {
  struct packet *usual = packet_from_text(&manifest->text);
  struct packet *whole = manifest->whole ? packet_from_text(&manifest->whole->text) : NULL;
  for (struct client *client = hub->clients; client; client = client->next)
    if (client->greeted && !client->is_waiting)
      client_send(client, client_scene(client, manifest) == manifest ? usual : whole);
  shared_release(usual);
  shared_release(whole);
  for (struct relay *relay = hub->relays; relay; relay = relay->next)
    relay_announce(relay, manifest);
}

static void on_announce(void *context, struct manifest *manifest) {
  ASSERT_THREAD(THREAD_LOOP);
  struct hub *hub = context;
  SHARED_ASSIGN(&hub->upcoming, manifest);
  announce(hub, manifest);
  hub_review_readiness(hub);
}

static void on_notice(void *context, const cJSON *message) {
  ASSERT_THREAD(THREAD_LOOP);
  struct hub *hub = context;
  json_keep_by_type(hub->notices, cJSON_Duplicate(message, true));
  broadcast(hub, message);
  for (struct relay *relay = hub->relays; relay; relay = relay->next)
    relay_notice(relay, message, hub->attachments);
}

static void change_scene(struct hub *hub, struct manifest *manifest) {
  if (manifest == hub->upcoming)
    SHARED_ASSIGN(&hub->upcoming, NULL);
  else
    announce(hub, manifest);
  SHARED_ASSIGN(&hub->current, manifest);
  for (struct client *client = hub->clients; client; client = client->next) {
    client_start_afresh(client);
    client->keyed_at = 0;
  }
  shared_trim();
}

static void count_costs(struct hub_totals *totals, const struct bundle *bundle) {
  totals->snapshots++;
  for (int stage = 0; stage < STAGE_COUNT; stage++)
    totals->stage_seconds[stage] += bundle->snapshot->stage_seconds[stage];
  totals->stage_seconds[STAGE_PREDICT] += bundle->exact_seconds - bundle->compress_seconds;
  totals->stage_seconds[STAGE_VIDEO] += bundle->video_seconds;
  totals->encoded_bytes += bundle->video_bytes;
  totals->stage_seconds[STAGE_COMPRESS] += bundle->compress_seconds;
  for (int c = 0; c < CHAIN_COUNT; c++)
    totals->encoded_bytes += (bundle->deltas[c] ? bundle->deltas[c]->size : 0) +
                             (bundle->refreshes[c] ? bundle->refreshes[c]->size : 0);
}

static void on_attach(void *context, const struct assets *assets) {
  hub_attach(context, assets);
}

static void on_bundle(void *context, const struct bundle *bundle) {
  ASSERT_THREAD(THREAD_LOOP);
  struct hub *hub = context;
  if (bundle->snapshot->manifest != hub->current)
    change_scene(hub, bundle->snapshot->manifest);
  SHARED_ASSIGN(&hub->latest, bundle->snapshot);
  hub->latest_arrived = clock_seconds();
  hub_deliver(hub, bundle);
  for (struct relay *relay = hub->relays; relay; relay = relay->next)
    relay_frame(relay, bundle);
  count_costs(&hub->totals, bundle);
}

void hub_start(struct hub *hub, uv_loop_t *loop, struct tokens *tokens,
               const char *client_version) {
  *hub = (struct hub){loop, .tokens = tokens, .client_version = client_version,
                      .client_limit = DEFAULT_CLIENT_LIMIT, .notices = cJSON_CreateObject()};
  feed_start(&hub->feed, loop,
             (struct feed_listener){on_announce, on_attach, on_notice, on_bundle, hub});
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
  shared_release(hub->attached[0]);
  shared_release(hub->attached[1]);
  shared_release(hub->keys.recent);
  encoder_free(&hub->keys.encoder);
  cJSON_Delete(hub->notices);
  trust_list_free(&hub->trusted);
  numbers_free(&hub->numbers);
  shared_trim();
}

void hub_add(struct hub *hub, struct client *client) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(client->wake && client->address && !client->greeted);
  hub->last_id =
      hub->last_id % INT32_MAX + 1; // 0 is no connection, and the upper half are edges' clients
  client->id = hub->last_id;
  flow_init(&client->flow, clock_seconds());
  client->next = hub->clients;
  if (hub->clients)
    hub->clients->previous = client;
  hub->clients = client;
}

void hub_remove(struct hub *hub, struct client *client) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(client->previous ? client->previous->next == client : hub->clients == client);
  *(client->previous ? &client->previous->next : &hub->clients) = client->next;
  if (client->next)
    client->next->previous = client->previous;
  outbox_free(&client->outbox);
  if (hub->source && client->role >= ROLE_GUEST)
    hub->source->leave(hub->source, client->id);
  hub_review_readiness(hub);
}

void hub_send_notices(struct hub *hub, struct client *client) {
  for (const cJSON *notice = hub->notices->child; notice; notice = notice->next)
    if (is_meant_for(notice, client))
      client_send_json(client, cJSON_Duplicate(notice, true));
}

void hub_review_readiness(struct hub *hub) {
  ASSERT_THREAD(THREAD_LOOP);
  if (!hub->upcoming)
    return;
  for (const struct client *client = hub->clients; client; client = client->next)
    if (client->trusted && client->watched[0] && !client_watches(client, hub->upcoming->epoch))
      return;
  hub->feed.ready_epoch = hub->upcoming->epoch;
}

static void attach_part(struct hub *hub, int part, const struct assets *assets) {
  ASSERT_THREAD(THREAD_LOOP);
  shared_release(hub->attached[part]);
  hub->attached[part] = assets_share(assets);
  shared_release(hub->attachments);
  hub->attachments = assets_share(assets);
  const struct assets *other = hub->attached[!part];
  for (size_t i = 0; other && i < other->count; i++)
    assets_add_packed(hub->attachments, other->items[i].hash, other->items[i].packed.data,
                      other->items[i].packed.size);
}

void hub_attach(struct hub *hub, const struct assets *assets) {
  attach_part(hub, 0, assets);
}

void hub_attach_sketches(struct hub *hub, const struct assets *assets) {
  attach_part(hub, 1, assets);
}

const struct asset *hub_find_asset(const struct hub *hub, const char *hash, const void **owner) {
  ASSERT_THREAD(THREAD_LOOP);
  const struct manifest *scenes[] = {hub->current, hub->upcoming};
  const struct asset *asset = hub->attachments ? assets_find(hub->attachments, hash) : NULL;
  *owner = hub->attachments;
  for (int i = 0; i < 2 && !asset; i++) {
    asset = scenes[i] ? assets_find(&scenes[i]->assets, hash) : NULL;
    *owner = scenes[i];
  }
  return asset;
}
