#include "server/net/endpoint_socket.h"

#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

struct endpoint_message {
  struct endpoint_message *next;
  size_t size;
  bool binary;
  unsigned char data[]; // after LWS_PRE bytes for the header
};

void endpoint_send(struct endpoint_socket *socket, const void *data, size_t size, bool binary) {
  ASSERT_THREAD(THREAD_LOOP);
  if (socket->dropped)
    return;
  if (socket->backlog > ENDPOINT_BACKLOG_LIMIT) {
    socket->dropped = true;
    shutdown(lws_get_socket_fd(socket->wsi), SHUT_RDWR);
    lws_set_timeout(socket->wsi, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_ASYNC);
    return;
  }
  struct endpoint_message *message = allocate(1, sizeof *message + LWS_PRE + size);
  message->size = size;
  message->binary = binary;
  memcpy(message->data + LWS_PRE, data, size);
  *(socket->first ? &socket->last->next : &socket->first) = message;
  socket->last = message;
  socket->backlog += size;
  lws_callback_on_writable(socket->wsi);
}

static void forget_first(struct endpoint_socket *socket) {
  assert(socket->first && socket->backlog >= socket->first->size);
  struct endpoint_message *message = socket->first;
  socket->first = message->next;
  socket->backlog -= message->size;
  free(message);
}

static bool write_next(struct endpoint_socket *socket) {
  struct endpoint_message *message = socket->first;
  if (!message)
    return true;
  bool ok = lws_write(socket->wsi, message->data + LWS_PRE, message->size,
                      message->binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT) >= 0;
  forget_first(socket);
  if (socket->first)
    lws_callback_on_writable(socket->wsi);
  return ok;
}

// The kernel finds peers that have vanished, since not every client answers a ping while it idles.
static void keep_alive(int descriptor) {
  setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
  setsockopt(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, &(int){30}, sizeof(int));
  setsockopt(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, &(int){5}, sizeof(int));
}

static void open_socket(struct web_server *server, struct lws *wsi,
                        struct endpoint_socket *socket) {
  const struct peer *peer = lws_get_opaque_user_data(wsi);
  *socket = (struct endpoint_socket){wsi};
  server->endpoint_sockets++;
  keep_alive(lws_get_socket_fd(wsi));
  socket->state = server->endpoint->open(server->endpoint, socket, peer->address,
                                         lws_hdr_total_length(wsi, WSI_TOKEN_ORIGIN) > 0);
}

static bool receive(struct endpoint *endpoint, struct endpoint_socket *socket, const void *data,
                    size_t size) {
  if (socket->incoming.size + size > ENDPOINT_MESSAGE_LIMIT) {
    lws_close_reason(socket->wsi, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, NULL, 0);
    return false;
  }
  if (size)
    bytes_append(&socket->incoming, data, size);
  if (lws_is_final_fragment(socket->wsi) && socket->incoming.size) {
    endpoint->receive(socket->state, socket->incoming.data, socket->incoming.size,
                      lws_frame_is_binary(socket->wsi));
    socket->incoming.size = 0;
  }
  return true;
}

static void close_socket(struct web_server *server, struct endpoint_socket *socket) {
  server->endpoint->close(socket->state);
  server->endpoint_sockets--;
  while (socket->first)
    forget_first(socket);
  bytes_free(&socket->incoming);
  *socket = (struct endpoint_socket){0};
}

int endpoint_socket_handle(struct web_server *server, struct lws *wsi,
                           enum lws_callback_reasons reason, struct endpoint_socket *socket,
                           const void *in, size_t size) {
  switch (reason) {
  case LWS_CALLBACK_ESTABLISHED:
    open_socket(server, wsi, socket);
    return 0;
  case LWS_CALLBACK_RECEIVE:
    return !socket->dropped && receive(server->endpoint, socket, in, size) ? 0 : -1;
  case LWS_CALLBACK_SERVER_WRITEABLE:
    return write_next(socket) ? 0 : -1;
  case LWS_CALLBACK_CLOSED:
    close_socket(server, socket);
    return 0;
  default:
    return 0;
  }
}
