// Where a projector takes PJLink commands.
#pragma once

#include "protocol/support/json.h"

enum { PJLINK_PORT = 4352 };

struct pjlink_address {
  char host[256]; // without brackets; empty if the projector has no address
  int port;
};

// Reads a projector's "pjlink", if it has one: HOST, HOST:PORT, an IPv6 address, or [IPV6]:PORT.
bool pjlink_address_read(struct pjlink_address *address, const struct json_document *document,
                         const cJSON *projector, struct error *error);

struct pjlink_address_text {
  char text[272];
};
struct pjlink_address_text pjlink_address_text(const struct pjlink_address *address);
