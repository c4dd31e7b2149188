#include "server/stream/hub/chain_choice.h"

#include "protocol/support/thread.h"

// A crowd could otherwise have some of the regions encoded in very many ways.
enum { CROWD_PARTIAL_CHAIN_LIMIT = 6 };

static struct chain_plan wish_of(const struct client *client, const struct manifest *scene) {
  const struct view *view = client_view(client, scene->epoch);
  struct selection selection =
      view ? view_selection(view, scene, client->flow.saving) : (struct selection){0};
  selection.whole = client_scene(client, scene) != scene;
  return (struct chain_plan){client->flow.rate_level, selection_within(selection, scene)};
}

static int find_chain(const struct hub *hub, struct chain_plan plan) {
  for (int c = 0; c < CHAIN_COUNT; c++)
    if (chain_plan_equal(chains_plan(&hub->feed.chains, c), plan))
      return c;
  return -1;
}

static bool is_partial(const struct hub *hub, struct chain_plan plan) {
  uint64_t omitted = plan.selection.omitted_regions;
  return omitted && omitted != video_all_regions(&hub->current->video);
}

static int claim_chain(struct hub *hub, const struct client *client, struct chain_plan plan) {
  bool used[CHAIN_COUNT] = {0};
  for (const struct client *other = hub->clients; other; other = other->next)
    used[other->chain] |= other != client;
  int unused = -1, partial = 0;
  for (int c = CHAIN_COUNT - 1; c >= FIXED_CHAIN_COUNT; c--) {
    unused = used[c] ? unused : c;
    partial += used[c] && is_partial(hub, chains_plan(&hub->feed.chains, c));
  }
  if (unused < 0 ||
      (!client->privileged && is_partial(hub, plan) && partial >= CROWD_PARTIAL_CHAIN_LIMIT))
    return -1;
  chains_set_plan(&hub->feed.chains, unused, plan);
  return unused;
}

void hub_choose_chain(struct hub *hub, struct client *client) {
  ASSERT_THREAD(THREAD_LOOP);
  struct chain_plan wish = wish_of(client, hub->current);
  if (chain_plan_equal(wish, client->wish))
    return;
  client->wish = wish;
  client->in_step = false;
  int chain = find_chain(hub, wish);
  chain = chain < 0 ? claim_chain(hub, client, wish) : chain;
  if (chain < 0) {
    bool whole = client_scene(client, hub->current) != hub->current;
    chain = find_chain(hub, (struct chain_plan){wish.rate_level, {.whole = whole}});
  }
  assert(chain >= 0);
  client->chain = chain;
}
