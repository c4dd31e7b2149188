// The source that takes a show from NATS, and passes events back. It needs no GPU. After any gap
// it shows nothing new until a chapter has brought a key frame.
#pragma once

#include "server/stream/hub/hub.h"
#include "server/stream/nats/bus.h"
#include "server/stream/nats/pieces.h"
#include "server/stream/relay/receiver.h"

struct nats_edge {
  struct source source; // first, so that one converts to the other
  struct hub *hub;
  struct bus *bus;
  double id;
  bool private_here;
  uv_timer_t timer;
  uv_async_t wake;

  pthread_mutex_t lock;
  cJSON *access; // new from the publisher, for the loop to take up
  atomic_bool in_step;
  _Atomic double heard_at;

  // The stream thread's own.
  struct piece_reader reader;
  struct receiver receiver;
  uint64_t clock_session;
  double shifted_at, complained_at;
};

// On failure there is nothing to stop. It must stay until the loop has run dry.
bool nats_edge_start(struct nats_edge *edge, struct hub *hub, const char *url, const char *prefix,
                     struct error *error);
void nats_edge_stop(struct nats_edge *edge);
