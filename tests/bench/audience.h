// Many viewers on loopback that read frames, acknowledge them and answer pings, and do no more.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct audience {
  struct seat *seats;
  int count, poller;
  uint64_t frames, bytes;
};

// With `speaks`, each says hello, watches epoch 1 and acknowledges.
void audience_join(struct audience *audience, int port, int count, bool speaks);
void audience_watch(struct audience *audience, double seconds);
void audience_leave(struct audience *audience);
