// The controllers that carry no token, and so are off unless asked for: OSC, as an operator, and
// TUIO, as a guest.
#pragma once

#include "server/devices/osc_input.h"
#include "server/devices/tuio.h"
#include "server/devices/udp_input.h"

struct devices {
  struct hub *hub;
  struct director *director;
  struct osc_input osc;
  struct udp_input tuio_input;
  bool osc_open, tuio_open;
  struct tuio *tuio;
  uv_timer_t timer;
};

// Takes the ports, before any long load; an address is NULL for one that is off. Close them
// whatever the result, and keep them until the loop has run dry.
bool devices_open(struct devices *devices, struct hub *hub, const struct address *osc,
                  const struct address *tuio, struct error *error);

// Before the hub gets its source.
void devices_direct(struct devices *devices, struct director *director);
void devices_close(struct devices *devices);
