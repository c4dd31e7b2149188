// The site's WebSockets: reassembles what comes in, writes in turns, pings, and drops the silent.
#pragma once

#include "server/net/web_server.h"

#include <libwebsockets.h>

// libwebsockets copies what a write leaves unsent, so this is the most that a stalled client costs
// there.
enum { WEBSOCKET_FRAGMENT_SIZE = 128 * 1024, WEBSOCKET_MESSAGE_LIMIT = 64 * 1024 };

struct websocket {
  // The site may set these.
  bool urgent;              // it is written to at once, rather than in its turn
  bool closely_watched;     // it is pinged more often
  const char *close_reason; // once set, it is closed as soon as its messages are out
  // And read these.
  double opened_at, heard_at;

  struct lws *wsi;
  struct web_server *server;
  void *state; // the site's
  struct websocket *next, *previous, *next_waiting;
  bool waiting; // for its turn to write
  struct allowance input;
  bool muted; // not read from, as it sent too much
  struct bytes incoming;
  bool oversized;
  struct outgoing writing;
  size_t written;
  bool has_more; // behind what is being written
  double pong_at, pinged_at, closing_since;
  bool ping_due, awaiting_pong;
};

// There is something to write, or it is to be closed.
void websocket_wake(struct websocket *socket);

// The rest is for the web server.

int websocket_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                     struct websocket *socket, const void *in, size_t size);

// Sends pings that are due, and closes those that have gone quiet.
void websockets_sweep(struct web_server *server);
