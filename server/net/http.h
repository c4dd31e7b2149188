// One HTTP request at a time on a connection: its checks, its body, and its answer in pieces.
#pragma once

#include "server/net/routes.h"
#include "server/net/web_server.h"

#include <libwebsockets.h>

enum { HTTP_BODY_LIMIT = 1000000 };

// The headers are gone by the time that the body is whole, so what is needed of them is kept.
struct http_exchange {
  char path[192], query[32], origin[256], known_version[64];
  const char *method;
  enum role role;
  bool accepts_gzip, head_only, headers_sent, close_after;
  struct bytes body;
  struct response response;
  size_t sent;
};

int http_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                struct http_exchange *exchange, void *in, size_t size);

// Takes what the headers of its upgrade say of a WebSocket's client.
void http_identify_client(const struct web_server *server, struct lws *wsi, struct client *client);

bool http_came_to_endpoint(const struct web_server *server, struct lws *wsi);
