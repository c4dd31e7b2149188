// The part of a driver that listens for a tracker's OSC packets.
#pragma once

#include "server/sensors/driver.h"

enum osc_verdict { OSC_GOOD, OSC_FOREIGN, OSC_BAD };

struct osc_listener {
  void *context;
  // `host` sent it. The error is for OSC_BAD.
  enum osc_verdict (*take)(void *context, const char *host, const char *address,
                           const cJSON *arguments, struct error *error);
  // Gives at most SENSOR_TARGET_LIMIT targets, with places in the tracker's own unit square.
  int (*list)(void *context, struct sensor_target *targets);
  const char *protocol;
};

void osc_listener_run(struct sensor_link *link, const struct osc_listener *listener);
