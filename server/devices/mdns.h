// Announces a port on the local network, through Avahi's daemon whenever that is running.
#pragma once

// Announces the bound socket's port under each of `types`, which ends with NULL and must stay, on
// the interfaces where it can be reached. NULL for a socket on loopback.
struct mdns *mdns_start(int descriptor, const char *const *types);

// Takes NULL too.
void mdns_stop(struct mdns *mdns);
