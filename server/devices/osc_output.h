// Sends people, touches and changes of scene by OSC, so that sound and light can follow.
#pragma once

#include "protocol/support/text.h"
#include "server/live/director/touch_log.h"
#include "server/live/director/visitors.h"
#include "server/net/address.h"
#include "server/stream/hub/hub.h"

enum { OSC_RECEIVER_LIMIT = 8 };

// Zero is closed.
struct osc_output {
  struct hub *hub;
  struct director *director;
  int receiver_count;
  struct osc_receiver {
    struct address given;
    bool is_name, was_missed;
    int descriptor; // -1 until its name has been found
    struct sockaddr_storage address;
    socklen_t address_size;
  } receivers[OSC_RECEIVER_LIMIT];
  // One name at a time, so that the pool stays free for key frames.
  uv_getaddrinfo_t look_up;
  struct osc_receiver *sought;
  int turn;
  uv_timer_t timer;
  uint64_t beats;
  struct touch_log log;
  struct people told; // as last sent
  char scene[NAME_CAPACITY];
  struct bytes packet;
};

// Close it whatever the result, after the last tick, and keep
// it until the loop has run dry.
bool osc_output_open(struct osc_output *output, struct hub *hub, const struct text_list *addresses,
                     struct error *error);
void osc_output_direct(struct osc_output *output, struct director *director);
void osc_output_close(struct osc_output *output);
