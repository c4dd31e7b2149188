// A client starts with a key frame, gets into step with its chain through a refresh, and then
// follows the chain's deltas. Whenever it misses one, a refresh brings it back.
#include "server/stream/hub/hub.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/stream/hub/chain_choice.h"
#include "server/stream/hub/video_delivery.h"

#include <string.h>

// A key frame this many ticks old is still given to newcomers.
enum { KEY_REUSE_TICKS = 6 };
// One of the crowd cannot ask for them more often, since each costs the shared encoder a refresh.
#define KEY_GAP_SECONDS 1.0
#define LOCAL_ROUND_TRIP_SECONDS 0.015
// For one of the crowd, no frame is added behind more than this.
enum { WAITING_BYTE_LIMIT = 128 * 1024 };

static bool is_watching(const struct hub *hub, const struct client *client) {
  return hub->current && client_watches(client, hub->current->epoch) && !client->close_reason;
}

static struct chain_plan plan_of(const struct hub *hub, const struct client *client) {
  return chains_plan(&hub->feed.chains, client->chain);
}

static void send_frame(struct hub *hub, struct client *client, const struct packet *packet,
                       double now) {
  TEST_ASSERT(packet->header.epoch == hub->current->epoch);
  TEST_ASSERT(packet->header.kind == FRAME_KEY || client->held >= packet->header.base);
  struct selection selection = plan_of(hub, client).selection;
  client->held_before = selection_equal(selection, client->held_selection) ? client->held : 0;
  client->held_selection = selection;
  client->held = packet->header.sequence;
  if (packet->header.kind == FRAME_KEY)
    client->keyed_at = now;
  client->frames_sent++;
  hub->totals.frames_sent++;
  flow_sent(&client->flow, client->held, now);
  client_send(client, packet);
}

// A client that acknowledges frames without reading them must not grow its outbox either.
static bool can_send(const struct hub *hub, const struct client *client) {
  bool too_soon =
      !client->held && !client->privileged && clock_seconds() - client->keyed_at < KEY_GAP_SECONDS;
  return !too_soon && flow_can_send(&client->flow, hub->current->rate) &&
         client->outbox.frames.count - client->outbox.video_count <= FEED_DEPTH &&
         (client->privileged || client->outbox.frames.bytes <= WAITING_BYTE_LIMIT);
}

static void encode_key(uv_work_t *work) {
  ASSERT_THREAD(THREAD_OTHER);
  struct key_maker *keys = &((struct hub *)work->data)->keys;
  struct snapshot *selected = selection_apply(keys->selection, keys->snapshot, false);
  keys->made = encode_refresh(&keys->encoder, selected, 0);
  shared_release(selected);
}

static bool recent_key_suits(const struct hub *hub, const struct client *client) {
  const struct key_maker *keys = &hub->keys;
  return keys->recent && keys->recent->header.epoch == hub->current->epoch &&
         selection_equal(keys->recent_selection, plan_of(hub, client).selection);
}

static void hand_out_key(uv_work_t *work, int status) {
  ASSERT_THREAD(THREAD_LOOP);
  (void)status;
  struct hub *hub = work->data;
  struct key_maker *keys = &hub->keys;
  shared_release(keys->recent);
  keys->recent = keys->made;
  keys->recent_selection = keys->selection;
  SHARED_ASSIGN(&keys->snapshot, NULL);
  for (struct client *client = hub->clients; client; client = client->next) {
    if (!client->held && is_watching(hub, client) && can_send(hub, client) &&
        recent_key_suits(hub, client))
      send_frame(hub, client, keys->recent, clock_seconds());
    hub_catch_up(hub, client);
  }
}

static void offer_key(struct hub *hub, struct client *client) {
  struct key_maker *keys = &hub->keys;
  struct selection selection = plan_of(hub, client).selection;
  if (recent_key_suits(hub, client) &&
      hub->latest->sequence - keys->recent->header.sequence <= KEY_REUSE_TICKS) {
    send_frame(hub, client, keys->recent, clock_seconds());
  } else if (!keys->snapshot && (!selection.whole || hub->latest->whole)) {
    keys->snapshot = shared_retain(hub->latest);
    keys->selection = selection;
    keys->work.data = hub;
    uv_queue_work(hub->loop, &keys->work, encode_key, hand_out_key);
  }
}

void hub_catch_up(struct hub *hub, struct client *client) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(client->chain >= 0 && client->chain < CHAIN_COUNT);
  if (client->in_step || !is_watching(hub, client) || !can_send(hub, client))
    return;
  hub_choose_chain(hub, client);
  if (!client->held)
    offer_key(hub, client);
  struct chain_demand *demand = &hub->feed.chains.demands[client->chain];
  demand->wanted = true;
  if (client->held && !selection_equal(client->held_selection, plan_of(hub, client).selection))
    demand->resend = true;
  if (client->held)
    chain_request_refresh(demand, client->held);
}

static const struct packet *fitting_frame(const struct client *client, const struct bundle *bundle,
                                          int chain) {
  const struct packet *delta = bundle->deltas[chain], *refresh = bundle->refreshes[chain];
  bool same_selection = selection_equal(client->held_selection, bundle->plans[chain].selection);
  if (delta && same_selection && client->held == delta->header.base &&
      (!delta->older_base || client->held_before == delta->older_base))
    return delta;
  return refresh && client->held >= refresh->header.base &&
                 client->held < refresh->header.sequence &&
                 (same_selection || bundle->resent[chain])
             ? refresh
             : NULL;
}

// A page on this machine is late because the machine is busy, which coarser frames do not mend. One
// that comes through a tunnel shows by its round trip.
static bool has_link(const struct client *client) {
  return !client->is_local || client->flow.least_round_trip > LOCAL_ROUND_TRIP_SECONDS;
}

static void deliver_to(struct hub *hub, struct client *client, const struct view *view,
                       const struct bundle *bundle, double now) {
  const struct packet *packet = fitting_frame(client, bundle, client->chain);
  bool able = can_send(hub, client);
  client->flow.can_save = view && has_link(client) && view_can_save(view, hub->current);
  client->flow.saves_soon = !client->trusted;
  flow_review(&client->flow, able, client->privileged ? 0 : hub->crowd_rate_level, now);
  if (packet && able && view)
    video_deliver(client, view, bundle);
  if (packet && able)
    send_frame(hub, client, packet, now);
  client->frames_skipped += !able;
  hub->totals.frames_skipped += !able;
  client->in_step = packet && able;
}

void hub_deliver(struct hub *hub, const struct bundle *bundle) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(hub->latest == bundle->snapshot && hub->current == bundle->snapshot->manifest);
  bool wanted[CHAIN_COUNT] = {hub->relays != NULL};
  struct picture_demand demand = {0};
  if (hub->relays)
    memset(demand.regions, 0xff, sizeof demand.regions);
  double now = clock_seconds();
  for (struct client *client = hub->clients; client; client = client->next) {
    if (!is_watching(hub, client))
      continue;
    const struct view *view = client_view(client, hub->current->epoch);
    if (client->held && bundle->due[client->chain] &&
        chain_plan_equal(bundle->plans[client->chain], plan_of(hub, client)))
      deliver_to(hub, client, view, bundle, now);
    hub_choose_chain(hub, client);
    hub_catch_up(hub, client);
    wanted[client->chain] |= client->in_step || can_send(hub, client);
    demand.whole |= plan_of(hub, client).selection.whole;
    if (view)
      video_add_demand(client, view, bundle, &demand);
  }
  for (int c = 0; c < CHAIN_COUNT; c++)
    hub->feed.chains.demands[c].wanted = wanted[c];
  feed_set_demand(&hub->feed, &demand);
}
