#include "server/devices/mdns.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/net/address.h"

#include <avahi-client/client.h>
#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/domain.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The thread sees whether it should stop after each nap.
enum { NAP_MILLISECONDS = 250, RETRY_MILLISECONDS = 2000, STOP_SECONDS = 2, RENAME_LIMIT = 100 };

// Avahi's calls wait for the daemon's answer, so they have a thread of their own.
struct mdns {
  const char *const *types;
  uint16_t port;
  AvahiIfIndex interface;
  AvahiProtocol protocol;
  char name[AVAHI_LABEL_MAX];
  pthread_t thread;
  AvahiSimplePoll *poll;
  AvahiEntryGroup *group;
  int failure; // of the present connection to the daemon, or 0
  bool absence_told;
  atomic_bool stopping;
};

static void choose_another_name(struct mdns *mdns) {
  char *name = avahi_alternative_service_name(mdns->name);
  if (name)
    text_copy(mdns->name, sizeof mdns->name, name);
  avahi_free(name);
}

static int add_services(struct mdns *mdns) {
  int result = avahi_entry_group_reset(mdns->group);
  for (const char *const *type = mdns->types; *type && !result; type++)
    result = avahi_entry_group_add_service(mdns->group, mdns->interface, mdns->protocol, 0,
                                           mdns->name, *type, NULL, NULL, mdns->port, NULL);
  return result ? result : avahi_entry_group_commit(mdns->group);
}

// A name that is taken on this machine is refused at once; one on another, by a later callback.
static void publish(struct mdns *mdns) {
  mdns->failure = add_services(mdns);
  for (int i = 0; i < RENAME_LIMIT && mdns->failure == AVAHI_ERR_COLLISION; i++) {
    choose_another_name(mdns);
    mdns->failure = add_services(mdns);
  }
}

static void on_group(AvahiEntryGroup *group, AvahiEntryGroupState state, void *context) {
  struct mdns *mdns = context;
  if (state == AVAHI_ENTRY_GROUP_ESTABLISHED) {
    log_info("port %d is announced over mDNS as \"%s\"", mdns->port, mdns->name);
    mdns->absence_told = false;
  } else if (state == AVAHI_ENTRY_GROUP_COLLISION) {
    choose_another_name(mdns);
    publish(mdns);
  } else if (state == AVAHI_ENTRY_GROUP_FAILURE) {
    int cause = avahi_client_errno(avahi_entry_group_get_client(group));
    mdns->failure = cause ? cause : AVAHI_ERR_FAILURE;
  }
}

static void on_client(AvahiClient *client, AvahiClientState state, void *context) {
  struct mdns *mdns = context;
  if (state == AVAHI_CLIENT_S_RUNNING) {
    mdns->group = mdns->group ? mdns->group : avahi_entry_group_new(client, on_group, mdns);
    if (mdns->group)
      publish(mdns);
    else
      mdns->failure = AVAHI_ERR_FAILURE;
  } else if (state == AVAHI_CLIENT_FAILURE) {
    mdns->failure = AVAHI_ERR_DISCONNECTED;
  } else if (mdns->group) { // the machine's name is changing
    avahi_entry_group_reset(mdns->group);
  }
}

static void announce_until_failure(struct mdns *mdns) {
  mdns->failure = 0;
  mdns->group = NULL;
  int cause = 0;
  AvahiClient *client =
      avahi_client_new(avahi_simple_poll_get(mdns->poll), 0, on_client, mdns, &cause);
  while (client && !mdns->failure && !mdns->stopping)
    if (avahi_simple_poll_iterate(mdns->poll, NAP_MILLISECONDS))
      mdns->failure = AVAHI_ERR_FAILURE;
  if (!mdns->stopping && !mdns->absence_told)
    log_info("port %d is not announced over mDNS until avahi-daemon takes it: %s", mdns->port,
             avahi_strerror(client ? mdns->failure : cause));
  mdns->absence_told = true;
  if (client)
    avahi_client_free(client);
}

static void run(void *context) {
  struct mdns *mdns = context;
  while (!mdns->stopping) {
    mdns->poll = avahi_simple_poll_new();
    if (mdns->poll) {
      announce_until_failure(mdns);
      avahi_simple_poll_free(mdns->poll);
    }
    for (int i = 0; i < RETRY_MILLISECONDS / NAP_MILLISECONDS && !mdns->stopping; i++)
      usleep(NAP_MILLISECONDS * 1000);
  }
}

// An IPv4 address in its IPv6 form, so that the two compare alike. Other families give zeros.
static struct in6_addr host_of(const struct sockaddr *address) {
  struct in6_addr host = {0};
  if (address->sa_family == AF_INET6)
    host = ((const struct sockaddr_in6 *)address)->sin6_addr;
  if (address->sa_family == AF_INET) {
    host.s6_addr16[5] = 0xffff;
    host.s6_addr32[3] = ((const struct sockaddr_in *)address)->sin_addr.s_addr;
  }
  return host;
}

// False if no other machine can reach the socket.
static bool find_reach(int descriptor, AvahiIfIndex *interface, AvahiProtocol *protocol) {
  struct sockaddr_storage bound = {0};
  if (getsockname(descriptor, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}))
    return false;
  struct in6_addr host = host_of((struct sockaddr *)&bound);
  bool four = IN6_IS_ADDR_V4MAPPED(&host),
       everywhere = four ? !host.s6_addr32[3] : IN6_IS_ADDR_UNSPECIFIED(&host);
  *protocol = four ? AVAHI_PROTO_INET : everywhere ? AVAHI_PROTO_UNSPEC : AVAHI_PROTO_INET6;
  *interface = AVAHI_IF_UNSPEC;
  struct ifaddrs *interfaces = NULL;
  if (everywhere || getifaddrs(&interfaces))
    return everywhere;
  for (const struct ifaddrs *at = interfaces; at; at = at->ifa_next) {
    struct in6_addr own = at->ifa_addr ? host_of(at->ifa_addr) : in6addr_any;
    if (!(at->ifa_flags & IFF_LOOPBACK) && IN6_ARE_ADDR_EQUAL(&own, &host))
      *interface = (AvahiIfIndex)if_nametoindex(at->ifa_name);
  }
  freeifaddrs(interfaces);
  return *interface > 0;
}

struct mdns *mdns_start(int descriptor, const char *const *types) {
  struct mdns *mdns = allocate(1, sizeof *mdns);
  mdns->types = types;
  mdns->port = (uint16_t)address_port_of(descriptor);
  char machine[256] = "";
  gethostname(machine, sizeof machine - 1);
  snprintf(mdns->name, sizeof mdns->name, "Fieldcast on %.*s",
           (int)SMALLER(strcspn(machine, "."), 40), machine);
  if (find_reach(descriptor, &mdns->interface, &mdns->protocol)) {
    mdns->thread = thread_start(THREAD_MDNS, run, mdns);
    return mdns;
  }
  free(mdns);
  return NULL;
}

// A daemon that hangs must not hold up the exit, which withdraws the announcement anyway.
void mdns_stop(struct mdns *mdns) {
  if (!mdns)
    return;
  mdns->stopping = true;
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += STOP_SECONDS;
  if (pthread_timedjoin_np(mdns->thread, NULL, &deadline))
    pthread_detach(mdns->thread);
  else
    free(mdns);
}
