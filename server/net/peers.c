#include "server/net/peers.h"

#include "protocol/support/memory.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static struct peer describe(const struct sockaddr *address) {
  struct peer peer = {0};
  const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
  if (address->sa_family == AF_INET6 && !IN6_IS_ADDR_V4MAPPED(six)) {
    inet_ntop(AF_INET6, six, peer.address, sizeof peer.address);
    peer.is_loopback = IN6_IS_ADDR_LOOPBACK(six);
  } else {
    const uint8_t *four = address->sa_family == AF_INET6
                              ? six->s6_addr + 12
                              : (const uint8_t *)&((const struct sockaddr_in *)address)->sin_addr;
    inet_ntop(AF_INET, four, peer.address, sizeof peer.address);
    peer.is_loopback = four[0] == 127;
  }
  return peer;
}

struct peer *peers_find(struct peers *peers, const struct sockaddr *address) {
  struct peer wanted = describe(address);
  struct peer **bucket =
      &peers->buckets[XXH3_64bits(wanted.address, strlen(wanted.address)) % PEER_BUCKETS];
  for (struct peer *peer = *bucket; peer; peer = peer->next)
    if (!strcmp(peer->address, wanted.address))
      return peer;
  wanted.next = *bucket;
  return *bucket = duplicate(&wanted, 1, sizeof wanted);
}

void peers_forget_idle(struct peers *peers, double time) {
  for (int i = 0; i < PEER_BUCKETS; i++) {
    for (struct peer **link = &peers->buckets[i], *peer; (peer = *link);) {
      bool idle = !peer->connections && peer->events.at < time;
      if (idle) {
        *link = peer->next;
        free(peer);
      } else {
        link = &peer->next;
      }
    }
  }
}
