// One HTTP request at a time on a connection: its checks, its body, and its answer in pieces.
#pragma once

#include "server/net/web_server.h"

#include <libwebsockets.h>

enum { HTTP_BODY_LIMIT = 1000000 };

// The headers are gone by the time that the body is whole, so what is needed of them is kept.
struct request_head {
  char path[192], query[32], known_version[64], token[512];
  const char *method;
  bool accepts_gzip, forwarded;
};

struct http_exchange {
  struct request_head head;
  char origin[256];
  bool head_only, headers_sent, close_after;
  struct bytes body;
  struct response response;
  size_t sent;
};

int http_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                struct http_exchange *exchange, void *in, size_t size);

// All but the path.
void http_read_head(struct lws *wsi, struct request_head *head);

// It borrows from the head.
struct request http_request(struct lws *wsi, const struct request_head *head,
                            const struct bytes *body);

bool http_came_to_endpoint(const struct web_server *server, struct lws *wsi);
