#pragma once

#include "server/net/web_server.h"
#include "server/stream/hub/hub.h"

// In Prometheus's text format.
void metrics_write(const struct hub *hub, const struct web_server *web, struct bytes *out);
