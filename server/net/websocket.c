#include "server/net/websocket.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/net/http.h"

#include <string.h>
#include <sys/socket.h>

#define PING_SECONDS 2.0
#define SILENCE_SECONDS 12.0
#define HELLO_SECONDS 10.0
#define CLOSING_SECONDS 1.0
// A client with a finger down is pinged more often, and its finger is lifted when it goes quiet.
#define TOUCH_PING_SECONDS 0.4
#define TOUCH_SILENCE_SECONDS 1.5

// Bytes a second that are read from one client, with each piece counted as at least PIECE_COST.
enum { INPUT_RATE = 1000000, PIECE_COST = 200 };
// The loop looks for new frames, and serves the privileged, after each so many writes to the crowd.
enum { WRITES_AT_ONCE = 48 };

_Static_assert(LWS_PRE <= PACKET_HEADROOM, "libwebsockets writes its header before the data");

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
  if (socket->client.close_reason || lws_partial_buffered(socket->wsi))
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

static void wake(struct client *client) {
  struct websocket *socket = (struct websocket *)client;
  struct web_server *server = socket->server;
  if (client->privileged || uv_is_closing((uv_handle_t *)&server->turns)) {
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

static void stop_waiting(struct websocket *socket) {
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
  const struct peer *peer = lws_get_opaque_user_data(wsi);
  *socket = (struct websocket){.client = {.wake = wake,
                                          .address = peer->address,
                                          .address_limit = web_server_address_limit(server, peer)},
                               .wsi = wsi,
                               .server = server,
                               .opened_at = now,
                               .heard_at = now,
                               .pong_at = now,
                               .closing_since = now,
                               .ping_due = true};
  http_identify_client(server, wsi, &socket->client);
  hub_add(server->hub, &socket->client);
  wake(&socket->client);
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
  if (socket->oversized) {
    struct error error;
    error_set(&error, ERROR_TOO_LARGE, "a message may be at most %d bytes long",
              WEBSOCKET_MESSAGE_LIMIT);
    client_send_error(&socket->client, &error, NULL);
  } else {
    hub_receive(server->hub, &socket->client, socket->incoming.data, socket->incoming.size);
  }
  socket->incoming.size = 0;
  socket->oversized = false;
}

static void receive_pong(struct websocket *socket) {
  socket->heard_at = socket->pong_at = clock_seconds();
  if (socket->awaiting_pong)
    flow_round_trip(&socket->client.flow, socket->heard_at - socket->pinged_at,
                    socket->link_was_empty);
  socket->awaiting_pong = false;
}

static bool write_ping(struct websocket *socket) {
  unsigned char ping[LWS_PRE + 1] = {0};
  socket->ping_due = false;
  socket->awaiting_pong = true;
  socket->pinged_at = clock_seconds();
  socket->link_was_empty = !socket->client.flow.count;
  return lws_write(socket->wsi, ping + LWS_PRE, 1, LWS_WRITE_PING) >= 0;
}

// libwebsockets writes its header in front of the data. Before a packet there is room for that. In
// its middle there is not, and other threads may be reading it, so later fragments are copied.
static uint8_t *writable_fragment(const struct packet *packet, size_t offset, size_t size) {
  static uint8_t copy[LWS_PRE + WEBSOCKET_FRAGMENT_SIZE]; // only the loop's thread writes
  return offset ? memcpy(copy + LWS_PRE, packet->data + offset, size) : packet->data;
}

static bool write_fragment(struct websocket *socket) {
  const struct packet *packet = socket->writing;
  size_t size = SMALLER(packet->size - socket->written, WEBSOCKET_FRAGMENT_SIZE);
  bool last = socket->written + size == packet->size;
  int flags = lws_write_ws_flags(packet_is_text(packet) ? LWS_WRITE_TEXT : LWS_WRITE_BINARY,
                                 !socket->written, last);
  double started = clock_seconds();
  uint8_t *start = writable_fragment(packet, socket->written, size);
  bool ok = lws_write(socket->wsi, start, size, (enum lws_write_protocol)flags) >= 0;
  struct hub_totals *totals = &socket->server->hub->totals;
  totals->stage_seconds[STAGE_SEND] += clock_seconds() - started;
  totals->sent_bytes += size;
  socket->written = last ? 0 : socket->written + size;
  if (last)
    SHARED_ASSIGN(&socket->writing, NULL);
  return ok;
}

static bool write_next(struct websocket *socket) {
  struct client *client = &socket->client;
  if (!socket->writing)
    socket->writing = outbox_take(&client->outbox);
  if (!socket->writing && client->close_reason) {
    lws_close_reason(socket->wsi, LWS_CLOSE_STATUS_POLICY_VIOLATION,
                     (unsigned char *)client->close_reason, strlen(client->close_reason));
    return false;
  }
  bool ok = socket->ping_due ? write_ping(socket) : !socket->writing || write_fragment(socket);
  if (socket->writing || !outbox_is_empty(&client->outbox) || client->close_reason)
    wake(client);
  return ok;
}

int websocket_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                     struct websocket *socket, const void *in, size_t size) {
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
    if (socket->waiting)
      stop_waiting(socket);
    hub_remove(server->hub, &socket->client);
    shared_release(socket->writing);
    bytes_free(&socket->incoming);
    memset(socket, 0, sizeof *socket);
    return 0;
  default:
    return 0;
  }
}

static void tend(struct websocket *socket, double now) {
  struct client *client = &socket->client;
  struct source *source = socket->server->hub->source;
  if (socket->muted && allowance_spend(&socket->input, 0, INPUT_RATE, now)) {
    socket->muted = false;
    lws_rx_flow_control(socket->wsi, true);
  }
  if (client->touched_at > 0 && now - socket->heard_at > TOUCH_SILENCE_SECONDS && source) {
    struct error ignored;
    cJSON *release = json_message("release");
    source->submit(source, release, client->role, client->id, &ignored);
    cJSON_Delete(release);
    client->touched_at = 0;
  }
  if (!socket->awaiting_pong &&
      now - socket->pinged_at > (client->touched_at > 0 ? TOUCH_PING_SECONDS : PING_SECONDS)) {
    socket->ping_due = true;
    wake(client);
  }
}

void websockets_sweep(struct web_server *server) {
  double now = clock_seconds();
  for (struct client *client = server->hub->clients, *next; client; client = next) {
    struct websocket *socket = (struct websocket *)client;
    next = client->next;
    if (!client->greeted && now - socket->opened_at > HELLO_SECONDS)
      client_close(client, "no hello");
    if (!client->close_reason)
      socket->closing_since = now;
    // One that talks but never reads answers no ping.
    bool silent = now - socket->pong_at > SILENCE_SECONDS;
    if (silent || now - socket->closing_since > CLOSING_SECONDS)
      drop(socket);
    else
      tend(socket, now);
  }
}
