// The addresses that connections come from, with what each has open and has sent.
#pragma once

#include "protocol/support/allowance.h"

#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

struct peer {
  struct peer *next;
  char address[48];
  bool is_loopback;
  uint64_t connections;
  struct allowance events; // over HTTP, where a guest has no lasting connection
};

enum { PEER_BUCKETS = 256 };

// Zero is empty.
struct peers {
  struct peer *buckets[PEER_BUCKETS];
};

// Stays valid while its `connections` is above 0.
struct peer *peers_find(struct peers *peers, const struct sockaddr *address);

// Forgets those with no connection that sent their last event before `time`.
void peers_forget_idle(struct peers *peers, double time);
