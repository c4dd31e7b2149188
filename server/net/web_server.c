#include "server/net/web_server.h"

#include "protocol/support/clock.h"
#include "server/net/endpoint_socket.h"
#include "server/net/http.h"
#include "server/net/websocket.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { SWEEP_MILLISECONDS = 250, HANDSHAKE_SECONDS = 10, ACCEPTS_AT_ONCE = 32 };
// A browser opens up to six connections for a page's files, beside its WebSocket.
enum { CONNECTIONS_FOR_A_CLIENT = 7, SPARE_CONNECTIONS = 64 };

// Clients name no subprotocol, so one serves for all kinds of connection.
struct connection {
  struct http_exchange http;
  struct websocket websocket;
  struct endpoint_socket endpoint_socket;
};

static int dispatch(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                    size_t size) {
  struct web_server *server = lws_context_user(lws_get_context(wsi));
  struct connection *connection = user;
  switch (reason) {
  case LWS_CALLBACK_ESTABLISHED:
  case LWS_CALLBACK_RECEIVE:
  case LWS_CALLBACK_RECEIVE_PONG:
  case LWS_CALLBACK_SERVER_WRITEABLE:
  case LWS_CALLBACK_CLOSED:
    if (connection && (connection->endpoint_socket.wsi ||
                       (reason == LWS_CALLBACK_ESTABLISHED && http_came_to_endpoint(server, wsi))))
      return endpoint_socket_handle(server, wsi, reason, &connection->endpoint_socket, in, size);
    return websocket_handle(server, wsi, reason, connection ? &connection->websocket : NULL, in,
                            size);
  case LWS_CALLBACK_WSI_DESTROY:
    if (lws_get_opaque_user_data(wsi))
      ((struct peer *)lws_get_opaque_user_data(wsi))->connections--;
    lws_set_opaque_user_data(wsi, NULL);
    return 0;
  default:
    return http_handle(server, wsi, reason, connection ? &connection->http : NULL, in, size);
  }
}

uint64_t web_server_address_limit(const struct web_server *server, const struct peer *peer) {
  return server->settings.address_limit ? server->settings.address_limit
         : peer->is_loopback            ? 0
                                        : DEFAULT_ADDRESS_LIMIT;
}

static void adopt(struct port *port, int connection, struct peer *peer) {
  struct web_server *server = port->server;
  uint64_t limit = web_server_address_limit(server, peer);
  if (limit && peer->connections >= CONNECTIONS_FOR_A_CLIENT * limit + SPARE_CONNECTIONS) {
    server->refused_connections++;
    close(connection);
    return;
  }
  setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  // Unsent frames stay with us rather than in the kernel, where a control message cannot pass them.
  setsockopt(connection, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){WEBSOCKET_FRAGMENT_SIZE},
             sizeof(int));
  peer->connections++;
  // On failure it closes the connection.
  lws_adopt_descriptor_vhost_via_info(
      &(lws_adopt_desc_t){port->vhost, LWS_ADOPT_SOCKET | LWS_ADOPT_HTTP | LWS_ADOPT_ALLOW_SSL,
                          .fd.sockfd = connection, .opaque = peer});
}

static void accept_clients(uv_poll_t *poll, int status, int events) {
  (void)status, (void)events;
  struct port *port = poll->data;
  for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
    struct sockaddr_storage address = {0};
    int connection = accept4(port->listener, (struct sockaddr *)&address,
                             &(socklen_t){sizeof address}, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (connection < 0) {
      if (errno == EMFILE || errno == ENFILE)
        uv_poll_stop(poll); // it would spin; the sweep starts it again
      return;
    }
    adopt(port, connection, peers_find(&port->server->peers, (struct sockaddr *)&address));
  }
}

static void init_port(struct port *port, struct web_server *server, int listener) {
  *port = (struct port){server, listener};
  if (listener >= 0)
    uv_poll_init(server->loop, &port->accepting, listener);
  port->accepting.data = port;
}

static void open_port(struct port *port) {
  if (port->vhost && !uv_is_active((uv_handle_t *)&port->accepting))
    uv_poll_start(&port->accepting, UV_READABLE, accept_clients);
}

static void close_port(struct port *port) {
  if (port->listener < 0)
    return;
  uv_close((uv_handle_t *)&port->accepting, NULL);
  close(port->listener);
}

static void sweep(uv_timer_t *timer) {
  struct web_server *server = timer->data;
  websockets_sweep(server);
  double now = clock_seconds(), idle = (double)uv_metrics_idle_time(timer->loop) * 1e-9;
  server->site->review_load(server->site,
                            1 - (idle - server->idle_at_sweep) / (now - server->swept_at), now);
  server->swept_at = now;
  server->idle_at_sweep = idle;
  peers_forget_idle(&server->peers, now - 2);
  open_port(&server->main_port);
  open_port(&server->secure_port);
  open_port(&server->endpoint_port);
}

bool web_server_start(struct web_server *server, uv_loop_t *loop, struct site *site, int listener,
                      struct endpoint *endpoint, struct web_settings settings,
                      struct error *error) {
  static const struct lws_protocols protocols[] = {
      {"fieldcast", dispatch, sizeof(struct connection), .rx_buffer_size = 2048,
       .tx_packet_size = WEBSOCKET_FRAGMENT_SIZE + LWS_PRE},
      {0}};
  static const lws_retry_bo_t own_pings_only = {0};
  *server =
      (struct web_server){loop, site, settings, .endpoint = endpoint, .swept_at = clock_seconds()};
  uv_loop_configure(loop, UV_METRICS_IDLE_TIME);
  uv_idle_init(loop, &server->turns);
  init_port(&server->main_port, server, listener);
  init_port(&server->secure_port, server, settings.secure_listener ? settings.secure_listener : -1);
  init_port(&server->endpoint_port, server, endpoint ? endpoint->listener : -1);
  uv_timer_init(loop, &server->sweep);
  server->turns.data = server->sweep.data = server;

  lws_set_log_level(0, NULL);
  struct lws_context_creation_info info = {
      .port = CONTEXT_PORT_NO_LISTEN_SERVER,
      .protocols = protocols,
      .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                 LWS_SERVER_OPTION_UV_NO_SIGSEGV_SIGFPE_SPIN |
                 (settings.certificate ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0),
      .ssl_cert_filepath = settings.certificate,
      .ssl_private_key_filepath = settings.key,
      .alpn = "http/1.1", // large frames break over libwebsockets' HTTP/2
      .foreign_loops = (void *[]){loop},
      .user = server,
      .pcontext = &server->context,
      .timeout_secs = HANDSHAKE_SECONDS,
      .timeout_secs_ah_idle = HANDSHAKE_SECONDS,
      .max_http_header_data = 8192,
      .retry_and_idle_policy = &own_pings_only,
      .gid = -1,
      .uid = -1,
  };
  server->context = lws_create_context(&info);
  struct lws_vhost *first = server->context ? lws_create_vhost(server->context, &info) : NULL;
  if (!first)
    return REFUSE(error, ERROR_SYSTEM,
                  "libwebsockets does not start. It needs its libuv plug-in: "
                  "install the package libwebsockets-evlib-uv");
  info.ssl_cert_filepath = info.ssl_private_key_filepath = NULL;
  info.vhost_name = "plain";
  struct lws_vhost *plain = settings.certificate ? lws_create_vhost(server->context, &info) : first;
  server->main_port.vhost = settings.secure_listener ? plain : first;
  server->secure_port.vhost = settings.secure_listener ? first : NULL;
  server->endpoint_port.vhost = server->endpoint_port.listener >= 0 ? plain : NULL;
  open_port(&server->main_port);
  open_port(&server->secure_port);
  open_port(&server->endpoint_port);
  uv_timer_start(&server->sweep, sweep, SWEEP_MILLISECONDS, SWEEP_MILLISECONDS);
  return true;
}

void web_server_stop(struct web_server *server) {
  close_port(&server->main_port);
  close_port(&server->secure_port);
  close_port(&server->endpoint_port);
  uv_close((uv_handle_t *)&server->sweep, NULL);
  uv_close((uv_handle_t *)&server->turns, NULL);

  if (server->context)
    lws_context_destroy(server->context);
}

// On a foreign loop, the first call only starts closing handles.
void web_server_free(struct web_server *server) {
  if (server->context)
    lws_context_destroy(server->context);
  peers_forget_idle(&server->peers, INFINITY);
}
