// OSC as an operator: its UDP port, OSCQuery on the same number, and their announcement.
#pragma once

#include "protocol/support/allowance.h"
#include "server/devices/mdns.h"
#include "server/devices/osc_query.h"
#include "server/stream/hub/hub.h"

#define OSC_SENDER (UINT32_MAX - 1)

struct osc_input {
  struct hub *hub;
  struct udp_input udp;
  struct osc_query query;
  struct mdns *mdns;
  struct allowance pattern_seconds;
};

// On failure there is nothing to close. Otherwise set `query.director`, give `query.endpoint` to
// the web server, and keep it all until that is freed.
bool osc_input_open(struct osc_input *input, const struct address *address, struct hub *hub,
                    struct error *error);
void osc_input_close(struct osc_input *input);
