#include "server/net/web_server.h"

#include "server/net/http.h"
#include "server/net/websocket.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { SWEEP_MILLISECONDS = 250, HANDSHAKE_SECONDS = 10, ACCEPTS_AT_ONCE = 32 };

// Clients name no subprotocol, so one serves for both kinds of connection.
struct connection {
  struct http_exchange http;
  struct websocket websocket;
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
    return websocket_handle(server, wsi, reason, connection ? &connection->websocket : NULL, in,
                            size);
  default:
    return http_handle(server, wsi, reason, connection ? &connection->http : NULL, in, size);
  }
}

static void accept_clients(uv_poll_t *poll, int status, int events) {
  (void)status, (void)events;
  struct web_server *server = poll->data;
  for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
    int connection = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (connection < 0) {
      if (errno == EMFILE || errno == ENFILE)
        uv_poll_stop(poll); // it would spin; the sweep starts it again
      return;
    }
    setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    // Unsent frames stay with us rather than in the kernel, where a control message cannot pass
    // them.
    setsockopt(connection, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){WEBSOCKET_FRAGMENT_SIZE},
               sizeof(int));
    lws_adopt_socket_vhost(server->vhost, connection); // which closes it on failure
  }
}

static void sweep(uv_timer_t *timer) {
  struct web_server *server = timer->data;
  websockets_sweep(server);
  if (!uv_is_active((uv_handle_t *)&server->accepting))
    uv_poll_start(&server->accepting, UV_READABLE, accept_clients);
}

bool web_server_start(struct web_server *server, struct hub *hub, int listener,
                      struct origin_rules rules, struct error *error) {
  static const struct lws_protocols protocols[] = {
      {"fieldcast", dispatch, sizeof(struct connection), .rx_buffer_size = 2048,
       .tx_packet_size = WEBSOCKET_FRAGMENT_SIZE + LWS_PRE},
      {0}};
  static const lws_retry_bo_t own_pings_only = {0};
  *server = (struct web_server){hub, rules, listener};
  uv_poll_init(hub->loop, &server->accepting, listener);
  uv_timer_init(hub->loop, &server->sweep);
  server->accepting.data = server->sweep.data = server;

  lws_set_log_level(0, NULL);
  struct lws_context_creation_info info = {
      .port = CONTEXT_PORT_NO_LISTEN_SERVER,
      .protocols = protocols,
      .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                 LWS_SERVER_OPTION_UV_NO_SIGSEGV_SIGFPE_SPIN,
      .foreign_loops = (void *[]){hub->loop},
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
  server->vhost = server->context ? lws_create_vhost(server->context, &info) : NULL;
  if (!server->vhost)
    return REFUSE(error, ERROR_SYSTEM,
                  "libwebsockets does not start. It needs its libuv plug-in: "
                  "install the package libwebsockets-evlib-uv");
  uv_poll_start(&server->accepting, UV_READABLE, accept_clients);
  uv_timer_start(&server->sweep, sweep, SWEEP_MILLISECONDS, SWEEP_MILLISECONDS);
  return true;
}

void web_server_stop(struct web_server *server) {
  uv_close((uv_handle_t *)&server->accepting, NULL);
  uv_close((uv_handle_t *)&server->sweep, NULL);
  close(server->listener);
  if (server->context)
    lws_context_destroy(server->context);
}

// On a foreign loop, the first call only starts closing handles.
void web_server_free(struct web_server *server) {
  if (server->context)
    lws_context_destroy(server->context);
}
