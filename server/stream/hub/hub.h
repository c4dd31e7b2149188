// Hands each frame to every client that can take it, and their events to the source. It knows
// neither where frames come from nor how clients are connected. All of it runs on the loop's
// thread.
#pragma once

#include "server/show/state/numbers.h"
#include "server/show/state/tokens.h"
#include "server/show/state/trust_list.h"
#include "server/stream/encoding/feed.h"
#include "server/stream/encoding/source.h"
#include "server/stream/hub/client.h"

// Key frames can be large, so they are encoded on libuv's pool and hold nobody else up.
struct key_maker {
  uv_work_t work;
  struct encoder encoder;
  struct snapshot *snapshot; // while a job runs
  struct packet *made, *recent;
  struct selection selection, recent_selection; // of the job, and of `recent`
};

struct hub_totals {
  uint64_t snapshots, encoded_bytes, frames_sent, frames_skipped;
  uint64_t events, events_refused, clients_refused;
  double stage_seconds[STAGE_COUNT];
};

struct hub {
  uv_loop_t *loop;
  struct feed feed;
  struct source *source;
  struct tokens *tokens;
  struct trust_list trusted;
  struct numbers numbers;
  const char *client_version; // changes when the embedded pages do

  struct client *clients;
  uint32_t last_id;
  uint64_t client_limit;
  int crowd_rate_level; // the fastest that clients who are not privileged may have
  double load, loaded_at, load_warned_at;
  struct hub_totals totals;
  struct relay *relays; // take the whole stream elsewhere

  struct manifest *current, *upcoming;
  struct snapshot *latest;
  double latest_arrived;
  cJSON *notices;             // the last of each type
  struct assets *attachments; // shared: those that notices refer to
  struct assets *attached[2]; // shared: the two parts of those, the sketches' last
  struct key_maker keys;
};

// Set `source` before the first client comes.
void hub_start(struct hub *hub, uv_loop_t *loop, struct tokens *tokens, const char *client_version);

// Stop it after the source, and free it once the loop has run dry.
void hub_stop(struct hub *hub);
void hub_free(struct hub *hub);

void hub_add(struct hub *hub, struct client *client);
void hub_remove(struct hub *hub, struct client *client);

// Sends all notices that are meant for the client.
void hub_send_notices(struct hub *hub, struct client *client);

// Tells the feed whether all trusted projectors have loaded the upcoming scene.
void hub_review_readiness(struct hub *hub);

// Serves a copy of the assets that notices refer to, in place of the earlier ones.
void hub_attach(struct hub *hub, const struct assets *assets);

// The same for the bodies of sketches, which come and go apart from the rest.
void hub_attach_sketches(struct hub *hub, const struct assets *assets);

// Of a notice, or of the current or the upcoming scene. `owner` is the shared block that holds it.
const struct asset *hub_find_asset(const struct hub *hub, const char *hash, const void **owner);

// In delivery.c.
void hub_deliver(struct hub *hub, const struct bundle *bundle);

// Asks for whatever frame the client needs to get into step, if it can take one.
void hub_catch_up(struct hub *hub, struct client *client);
