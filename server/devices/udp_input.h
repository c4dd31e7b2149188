// A UDP port that takes OSC packets on the loop, and complains of bad ones without flooding the
// log.
#pragma once

#include "server/devices/osc_packet.h"
#include "server/net/address.h"

#include <uv.h>

struct udp_input {
  const char *flag; // names it in messages
  osc_handler *handle;
  void *context;
  struct address address;
  char from[64]; // the host that the packet being handled came from
  int descriptor;
  uv_poll_t poll;
  double quiet_until;
  unsigned unreported;
};

// Set the first three members and the address before. On failure there is nothing to close;
// otherwise it must stay until the loop has run dry.
bool udp_input_open(struct udp_input *input, uv_loop_t *loop, struct error *error);
void udp_input_close(struct udp_input *input);

// At most one line every few seconds.
void udp_input_complain(struct udp_input *input, const struct error *error);
