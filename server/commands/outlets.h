// Where `serve` sends the stream beside its own clients: a recording, and NATS.
#pragma once

#include "server/commands/options.h"
#include "server/nats/origin.h"
#include "server/recording/recorder.h"

struct outlets {
  struct hub *hub;
  struct recorder recorder;
  struct nats_origin nats;
  bool recording, publishing;
};

// Stop them even after a failure. They must stay until the loop has run dry.
bool outlets_start(struct outlets *outlets, struct hub *hub, const struct options *options,
                   struct error *error);
void outlets_stop(struct outlets *outlets);
