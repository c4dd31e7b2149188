// Keeps other sites' pages out. The Host check stops a hostile name from being pointed at this
// machine; the Origin check stops a page elsewhere from using the visitor's browser to get in.
#pragma once

#include "server/show/scene_flags.h"

struct origin_rules {
  const char *listen_host;
  struct text_list hosts, origins; // from --allow-host and --allow-origin; "*" allows all
};

// The headers are "" where absent.
bool origin_check(const struct origin_rules *rules, const char *host, const char *forwarded_host,
                  const char *origin, struct error *error);
