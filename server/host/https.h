// HTTPS on a port beside the main one. Browsers keep motion sensors, wake locks and video decoding
// for pages that came that way.
#pragma once

#include "server/host/options.h"
#include "server/net/address.h"
#include "server/show/state/certificate.h"

// Zero is off.
#define LAN_HTTPS_ADDRESS ":8443"

struct https {
  int listener;
  struct address address;
  struct own_certificate own; // unless the options name one
};

// As the options ask. `state_folder` is "" where there is none. Unless it is done, it is off.
enum exit_status https_open(struct https *https, const struct options *options,
                            const char *state_folder, struct error *error);

static inline bool https_has_own_certificate(const struct https *https) {
  return https->listener && https->own.authority.size;
}
