#pragma once

#include "server/hub/hub.h"

// In Prometheus's text format.
void metrics_write(const struct hub *hub, struct bytes *out);
