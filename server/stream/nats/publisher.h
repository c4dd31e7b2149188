// The side of NATS that runs the show. It publishes the stream once, and answers edges: a chapter
// for one that has joined or missed something, assets, and their clients' events.
//
//   PREFIX.stream   pieces of records
//   PREFIX.join     empty; asks for a chapter
//   PREFIX.asset    "HASH OFFSET"; the answer is the whole size in four bytes, then data from there
//   PREFIX.events   {edge, sender, token, events}; or {edge, sender} for one that left; or {edge}
#pragma once

#include "server/stream/hub/hub.h"
#include "server/stream/nats/bus.h"
#include "server/stream/nats/pieces.h"
#include "server/stream/relay/relay.h"

// An edge's client that has sent events, so that its touches can be released if the edge goes.
struct remote_sender {
  double edge, id;
  double heard_at;
};

struct nats_publisher {
  struct relay relay;
  struct hub *hub;
  struct bus *bus;
  struct piece_writer writer;
  unsigned tokens_version;

  uv_timer_t timer;
  struct remote_sender *senders;
  size_t sender_count, sender_capacity;

  // The thread that takes events waits here while the loop carries one out.
  uv_async_t wake;
  pthread_mutex_t lock;
  pthread_cond_t done;
  const cJSON *request;
  struct error outcome;
  bool stopping;
};

// On failure there is nothing to stop. It must stay until the loop has run dry.
bool nats_publisher_start(struct nats_publisher *publisher, struct hub *hub, const char *url,
                          const char *prefix, struct error *error);
void nats_publisher_stop(struct nats_publisher *publisher);
