// HTTP and WebSockets, through libwebsockets on the hub's loop.
#pragma once

#include "server/hub/hub.h"
#include "server/net/endpoint.h"
#include "server/net/origin.h"
#include "server/net/peers.h"

struct web_settings {
  struct origin_rules rules;
  const char *certificate, *key; // PEM files, or NULL for plain HTTP
  // Clients from one address. With 0 the default holds, except for loopback, where a proxy may be.
  uint64_t address_limit;
};

// A listening socket.
struct door {
  struct web_server *server;
  int listener; // or -1
  uv_poll_t accepting;
  struct lws_vhost *vhost;
};

struct web_server {
  struct hub *hub;
  struct web_settings settings;
  struct door door, endpoint_door;
  struct endpoint *endpoint; // or NULL
  int endpoint_sockets;
  uv_timer_t sweep;
  struct lws_context *context;
  struct peers peers;
  double swept_at, idle_at_sweep;

  // The crowd's sockets wait here for their turn to write.
  struct websocket *first_waiting, *last_waiting;
  uv_idle_t turns;
};

// Takes over the listening sockets. Whether or not it succeeds, stop it, let the loop run dry, and
// then free it.
bool web_server_start(struct web_server *server, struct hub *hub, int listener,
                      struct endpoint *endpoint, struct web_settings settings, struct error *error);
void web_server_stop(struct web_server *server);
void web_server_free(struct web_server *server);

// 0 for none.
uint64_t web_server_address_limit(const struct web_server *server, const struct peer *peer);

// Whether the certificate and key can be used.
bool tls_files_check(const char *certificate, const char *key, struct error *error);
