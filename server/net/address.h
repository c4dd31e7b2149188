// Addresses as people type them: HOST:PORT, [IPV6]:PORT, :PORT or PORT.
#pragma once

#include "protocol/support/error.h"

struct address {
  char host[256]; // without brackets; empty for every interface
  int port;
};

// `flag` is for the message. A port alone means this machine only.
bool address_parse(struct address *address, const char *flag, const char *text,
                   struct error *error);

// Whether it is a name or a whole IP address. The system would take "10.0.21" for 10.0.0.21, and
// the "010" that devices' menus show for 8, and so reach some other machine.
bool address_is_host(const char *host);

// A bound, non-blocking socket of `type`, listening if it is a stream, or -1. Port 0 takes a free
// one, and `address` then says which. A port that is in use gives ERROR_BUSY.
int address_bind(struct address *address, int type, const char *flag, struct error *error);

// The local port of a bound socket.
int address_port_of(int descriptor);

// HOST:PORT as others reach it: for every interface, with this machine's first outward address.
struct address_text {
  char text[272];
};
struct address_text address_for_links(const struct address *address);
