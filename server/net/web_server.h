// HTTP and WebSockets, through libwebsockets on a libuv loop.
#pragma once

#include "server/net/endpoint.h"
#include "server/net/peers.h"
#include "server/net/site.h"
#include "server/net/site_rules.h"

#include <uv.h>

enum { DEFAULT_ADDRESS_LIMIT = 250 };

struct web_settings {
  struct site_rules rules;
  const char *certificate, *key; // PEM files, or NULL for plain HTTP
  // Clients from one address. With 0 the default holds, except for loopback, where a proxy may be.
  uint64_t address_limit;
  // A listening socket that takes the certificate, and leaves the main one plain; or 0.
  int secure_listener;
};

// A listening socket.
struct port {
  struct web_server *server;
  int listener; // or -1
  uv_poll_t accepting;
  struct lws_vhost *vhost;
};

struct web_server {
  uv_loop_t *loop;
  struct site *site;
  struct web_settings settings;
  struct port main_port, secure_port, endpoint_port;
  struct endpoint *endpoint; // or NULL
  int endpoint_sockets;
  uv_timer_t sweep;
  struct lws_context *context;
  struct peers peers;
  double swept_at, idle_at_sweep;

  uint64_t sent_bytes, refused_connections;
  double send_seconds;

  struct websocket *sockets;
  // Those that are not urgent wait here for their turn to write.
  struct websocket *first_waiting, *last_waiting;
  uv_idle_t turns;
};

// Takes over the listening sockets. Whether or not it succeeds, stop it, let the loop run dry, and
// then free it.
bool web_server_start(struct web_server *server, uv_loop_t *loop, struct site *site, int listener,
                      struct endpoint *endpoint, struct web_settings settings, struct error *error);
void web_server_stop(struct web_server *server);
void web_server_free(struct web_server *server);

// 0 for none.
uint64_t web_server_address_limit(const struct web_server *server, const struct peer *peer);

// Whether the certificate and key can be used.
bool tls_files_check(const char *certificate, const char *key, struct error *error);
