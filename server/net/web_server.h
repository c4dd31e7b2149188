// HTTP and WebSockets, through libwebsockets on the hub's loop.
#pragma once

#include "server/hub/hub.h"
#include "server/net/origin.h"

struct web_server {
  struct hub *hub;
  struct origin_rules rules;
  int listener;
  uv_poll_t accepting;
  uv_timer_t sweep;
  struct lws_context *context;
  struct lws_vhost *vhost;
};

// Takes over the listening socket. Whether or not it succeeds, stop it, let the loop run dry, and
// then free it.
bool web_server_start(struct web_server *server, struct hub *hub, int listener,
                      struct origin_rules rules, struct error *error);
void web_server_stop(struct web_server *server);
void web_server_free(struct web_server *server);
