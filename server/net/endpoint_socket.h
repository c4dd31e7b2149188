// Joins a WebSocket to the endpoint.
#pragma once

#include "server/net/web_server.h"

#include <libwebsockets.h>

struct endpoint_socket {
  struct lws *wsi; // NULL unless the connection is one of these
  void *state;
  struct bytes incoming;
  struct endpoint_message *first, *last;
  size_t backlog; // bytes
  bool dropped;
};

int endpoint_socket_handle(struct web_server *server, struct lws *wsi,
                           enum lws_callback_reasons reason, struct endpoint_socket *socket,
                           const void *in, size_t size);
