// Where `serve` sends the stream beside its own clients: a recording, and NATS.
#pragma once

#include "server/host/options.h"
#include "server/stream/nats/publisher.h"
#include "server/stream/recording/recorder.h"

struct forwarding {
  struct hub *hub;
  struct recorder recorder;
  struct nats_publisher nats;
  bool recording, publishing;
};

// Stop them even after a failure. They must stay until the loop has run dry.
bool forwarding_start(struct forwarding *forwarding, struct hub *hub, const struct options *options,
                      struct error *error);
void forwarding_stop(struct forwarding *forwarding);
