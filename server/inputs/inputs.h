// The inputs that carry no token, and so are off unless asked for: OSC, as an operator, and TUIO,
// as a guest.
#pragma once

#include "server/commands/hosting.h"
#include "server/inputs/osc_input.h"
#include "server/inputs/tuio.h"
#include "server/inputs/udp_input.h"
#include "server/live/live.h"

struct inputs {
  struct hosting *hosting;
  struct live *live;
  struct osc_input osc;
  struct udp_input tuio_input;
  bool osc_open, tuio_open;
  struct tuio *tuio;
  uv_timer_t timer;
};

// Takes the ports, before any long load. Close them whatever the result, and keep them until the
// loop has run dry.
enum exit_status inputs_open(struct inputs *inputs, struct hosting *hosting, struct live *live,
                             struct error *error);
void inputs_close(struct inputs *inputs);
