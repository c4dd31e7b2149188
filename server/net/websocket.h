// Joins a WebSocket to the hub: reassembles what comes in, writes the outbox, and pings.
#pragma once

#include "server/net/web_server.h"

#include <libwebsockets.h>

// libwebsockets copies what a write leaves unsent, so this is the most that a stalled client costs
// there.
enum { WEBSOCKET_FRAGMENT_SIZE = 128 * 1024, WEBSOCKET_MESSAGE_LIMIT = 64 * 1024 };

struct websocket {
  struct client client; // first, so that one converts to the other
  struct lws *wsi;
  struct web_server *server;
  struct websocket *next_waiting;
  bool waiting; // for its turn to write
  struct allowance input;
  bool muted; // not read from, as it sent too much
  struct bytes incoming;
  bool oversized;
  struct packet *writing;
  size_t written;
  double opened_at, heard_at, pong_at, pinged_at, closing_since;
  bool ping_due, awaiting_pong, link_was_empty;
};

int websocket_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                     struct websocket *socket, const void *in, size_t size);

// Sends pings that are due, and closes those that have gone quiet.
void websockets_sweep(struct web_server *server);
