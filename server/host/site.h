// Joins the web server to the hub, the room and the routes.
#pragma once

#include "server/net/web_server.h"
#include "server/room/calibration.h"
#include "server/room/sync.h"
#include "server/stream/hub/hub.h"

struct show_site {
  struct site site; // first, so that one converts to the other
  struct hub *hub;
  struct web_server web;
  struct room_sync sync;
  struct calibration *calibration; // NULL unless the show runs here
  const struct bytes *authority;   // of the server's own certificate, or empty
  struct endpoint *osc_query;      // NULL without --osc
};

// Start `web` with `site` afterwards.
void show_site_init(struct show_site *site, struct hub *hub);
