#include "server/net/websocket.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/net/http.h"

#include <string.h>
#include <sys/socket.h>

#define PING_SECONDS 2.0
#define SILENCE_SECONDS 12.0
#define CLOSING_SECONDS 1.0
#define FREQUENT_PING_SECONDS 0.4

// Bytes a second that are read from one client, with each piece counted as at least PIECE_COST.
enum { INPUT_RATE = 1000000, PIECE_COST = 200 };
// The loop looks for new frames, and serves urgent sockets, after each so many other writes.
enum { WRITES_AT_ONCE = 48 };

_Static_assert(LWS_PRE <= OUTGOING_PREFIX_SIZE, "libwebsockets writes its header before the data");

// Left to itself, libwebsockets would wait to write what it still holds, to a peer that is not
// reading. The socket may be gone when this returns.
static void drop(struct websocket *socket) {
  int descriptor = lws_get_socket_fd(socket->wsi);
  if (lws_partial_buffered(socket->wsi))
    setsockopt(descriptor, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
  shutdown(descriptor, SHUT_RDWR);
  lws_set_timeout(socket->wsi, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_SYNC);
}

static bool write_next(struct websocket *socket);

// Asking for a writable callback costs four system calls, as much as the write itself. So only a
// socket that did not take all of its last write waits for one, as does one that is to be closed.
static void take_turn(struct websocket *socket) {
  if (socket->close_reason || lws_partial_buffered(socket->wsi))
    lws_callback_on_writable(socket->wsi);
  else if (!write_next(socket))
    drop(socket);
}

static void give_turns(uv_idle_t *turns) {
  struct web_server *server = turns->data;
  for (int i = 0; i < WRITES_AT_ONCE && server->first_waiting; i++) {
    struct websocket *socket = server->first_waiting;
    server->first_waiting = socket->next_waiting;
    socket->waiting = false;
    take_turn(socket);
  }
  if (!server->first_waiting)
    uv_idle_stop(turns);
}

static void ask_for_turn(struct websocket *socket) {
  struct web_server *server = socket->server;
  if (socket->urgent || uv_is_closing((uv_handle_t *)&server->turns)) {
    lws_callback_on_writable(socket->wsi);
  } else if (!socket->waiting) {
    *(server->first_waiting ? &server->last_waiting->next_waiting : &server->first_waiting) =
        socket;
    server->last_waiting = socket;
    socket->next_waiting = NULL;
    socket->waiting = true;
    uv_idle_start(&server->turns, give_turns);
  }
}

void websocket_wake(struct websocket *socket) {
  ASSERT_THREAD(THREAD_LOOP);
  socket->has_more = true;
  ask_for_turn(socket);
}

static void stop_waiting(struct websocket *socket) {
  assert(socket->waiting);
  struct web_server *server = socket->server;
  struct websocket **link = &server->first_waiting, *before = NULL;
  for (; *link != socket; link = &before->next_waiting)
    before = *link;
  *link = socket->next_waiting;
  if (server->last_waiting == socket)
    server->last_waiting = before;
}

static void open_socket(struct web_server *server, struct lws *wsi, struct websocket *socket) {
  double now = clock_seconds();
  *socket = (struct websocket){.wsi = wsi,
                               .server = server,
                               .next = server->sockets,
                               .opened_at = now,
                               .heard_at = now,
                               .pong_at = now,
                               .closing_since = now,
                               .ping_due = true};
  if (server->sockets)
    server->sockets->previous = socket;
  server->sockets = socket;
  struct request_head head;
  http_read_head(wsi, &head);
  struct request upgrade = http_request(wsi, &head, NULL);
  socket->state = server->site->open(server->site, socket, &upgrade);
  ask_for_turn(socket);
}

static void close_socket(struct web_server *server, struct websocket *socket) {
  server->site->sockets.close(socket->state);
  if (socket->waiting)
    stop_waiting(socket);
  *(socket->previous ? &socket->previous->next : &server->sockets) = socket->next;
  if (socket->next)
    socket->next->previous = socket->previous;
  shared_release(socket->writing.shared);
  bytes_free(&socket->incoming);
  memset(socket, 0, sizeof *socket);
}

static void receive(struct web_server *server, struct websocket *socket, const void *data,
                    size_t size) {
  socket->heard_at = clock_seconds();
  if (!allowance_spend(&socket->input, (double)LARGER(size, PIECE_COST), INPUT_RATE,
                       socket->heard_at)) {
    lws_rx_flow_control(socket->wsi, false);
    socket->muted = true;
  }
  if (lws_frame_is_binary(socket->wsi))
    return; // none is defined
  socket->oversized |= socket->incoming.size + size > WEBSOCKET_MESSAGE_LIMIT;
  if (!socket->oversized)
    bytes_append(&socket->incoming, data, size);
  if (!lws_is_final_fragment(socket->wsi))
    return;
  const void *text = socket->incoming.size ? (const void *)socket->incoming.data : "";
  server->site->sockets.receive(socket->state, socket->oversized ? NULL : text,
                                socket->incoming.size);
  socket->incoming.size = 0;
  socket->oversized = false;
}

static void receive_pong(struct websocket *socket) {
  socket->heard_at = socket->pong_at = clock_seconds();
  if (socket->awaiting_pong)
    socket->server->site->sockets.ponged(socket->state, socket->heard_at - socket->pinged_at);
  socket->awaiting_pong = false;
}

static bool write_ping(struct websocket *socket) {
  unsigned char ping[LWS_PRE + 1] = {0};
  socket->ping_due = false;
  socket->awaiting_pong = true;
  socket->pinged_at = clock_seconds();
  socket->server->site->sockets.pinged(socket->state);
  return lws_write(socket->wsi, ping + LWS_PRE, 1, LWS_WRITE_PING) >= 0;
}

// libwebsockets writes its header in front of the data. Before a message there is space for that.
// In its middle there is not, and other threads may be reading it, so later fragments are copied.
static uint8_t *writable_fragment(const struct outgoing *message, size_t offset, size_t size) {
  static uint8_t copy[LWS_PRE + WEBSOCKET_FRAGMENT_SIZE];
  ASSERT_THREAD(THREAD_LOOP);
  return offset ? memcpy(copy + LWS_PRE, message->data + offset, size) : message->data;
}

static bool write_fragment(struct websocket *socket) {
  const struct outgoing *message = &socket->writing;
  assert(socket->written < message->size);
  size_t size = SMALLER(message->size - socket->written, WEBSOCKET_FRAGMENT_SIZE);
  bool last = socket->written + size == message->size;
  int flags = lws_write_ws_flags(message->is_text ? LWS_WRITE_TEXT : LWS_WRITE_BINARY,
                                 !socket->written, last);
  double started = clock_seconds();
  uint8_t *start = writable_fragment(message, socket->written, size);
  bool ok = lws_write(socket->wsi, start, size, (enum lws_write_protocol)flags) >= 0;
  socket->server->send_seconds += clock_seconds() - started;
  socket->server->sent_bytes += size;
  socket->written = last ? 0 : socket->written + size;
  if (last) {
    shared_release(message->shared);
    socket->writing = (struct outgoing){0};
  }
  return ok;
}

static bool write_next(struct websocket *socket) {
  bool has_message =
      socket->writing.data ||
      socket->server->site->sockets.take(socket->state, &socket->writing, &socket->has_more);
  if (!has_message && socket->close_reason) {
    lws_close_reason(socket->wsi, LWS_CLOSE_STATUS_POLICY_VIOLATION,
                     (unsigned char *)socket->close_reason, strlen(socket->close_reason));
    return false;
  }
  bool ok = socket->ping_due ? write_ping(socket) : !has_message || write_fragment(socket);
  if (socket->writing.data || socket->has_more || socket->close_reason)
    ask_for_turn(socket);
  return ok;
}

int websocket_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                     struct websocket *socket, const void *in, size_t size) {
  ASSERT_THREAD(THREAD_LOOP);
  if (reason == LWS_CALLBACK_ESTABLISHED)
    open_socket(server, wsi, socket);
  if (!socket || !socket->wsi)
    return 0;
  switch (reason) {
  case LWS_CALLBACK_RECEIVE:
    receive(server, socket, in, size);
    return 0;
  case LWS_CALLBACK_RECEIVE_PONG:
    receive_pong(socket);
    return 0;
  case LWS_CALLBACK_SERVER_WRITEABLE:
    return write_next(socket) ? 0 : -1;
  case LWS_CALLBACK_CLOSED:
    close_socket(server, socket);
    return 0;
  default:
    return 0;
  }
}

static void tend(struct websocket *socket, double now) {
  if (socket->muted && allowance_spend(&socket->input, 0, INPUT_RATE, now)) {
    socket->muted = false;
    lws_rx_flow_control(socket->wsi, true);
  }
  if (!socket->awaiting_pong &&
      now - socket->pinged_at > (socket->closely_watched ? FREQUENT_PING_SECONDS : PING_SECONDS)) {
    socket->ping_due = true;
    ask_for_turn(socket);
  }
}

void websockets_sweep(struct web_server *server) {
  double now = clock_seconds();
  for (struct websocket *socket = server->sockets, *next; socket; socket = next) {
    next = socket->next;
    server->site->sockets.tend(socket->state, now);
    if (!socket->close_reason)
      socket->closing_since = now;
    // One that talks but never reads answers no ping.
    bool silent = now - socket->pong_at > SILENCE_SECONDS;
    if (silent || now - socket->closing_since > CLOSING_SECONDS)
      drop(socket);
    else
      tend(socket, now);
  }
}
