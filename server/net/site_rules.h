// Keeps other sites' pages out. The Host check stops a hostile name from being pointed at this
// machine; the Origin check stops a page elsewhere from using the visitor's browser to get in.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/text.h"

struct site_rules {
  const char *listen_host;
  struct text_list hosts, origins; // from --allow-host and --allow-origin; "*" allows all
};

// The headers are "" where absent.
bool site_check(const struct site_rules *rules, const char *host, const char *forwarded_host,
                const char *origin, struct error *error);
