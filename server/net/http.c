#include "server/net/http.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/net/address.h"

#include <stdlib.h>
#include <string.h>

enum { PIECE_SIZE = 64 * 1024, STALL_SECONDS = 15 };

struct header {
  char text[512];
};

// One that is too long reads as a name that passes no check.
static struct header header_of(struct lws *wsi, enum lws_token_indexes token) {
  struct header header = {""};
  if (lws_hdr_copy(wsi, header.text, sizeof header.text, token) < 0)
    return (struct header){"?.?"};
  return header;
}

static bool was_forwarded(struct lws *wsi) {
  static const char *const names[] = {"forwarded:", "x-forwarded-host:", "x-forwarded-proto:"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (lws_hdr_custom_length(wsi, names[i], (int)strlen(names[i])) >= 0)
      return true;
  return lws_hdr_total_length(wsi, WSI_TOKEN_X_FORWARDED_FOR) ||
         lws_hdr_total_length(wsi, WSI_TOKEN_HTTP_X_REAL_IP) ||
         lws_hdr_total_length(wsi, WSI_TOKEN_HTTP_VIA);
}

static const char *method_of(struct lws *wsi) {
  if (lws_hdr_total_length(wsi, WSI_TOKEN_GET_URI) || lws_hdr_total_length(wsi, WSI_TOKEN_HEAD_URI))
    return "GET";
  if (lws_hdr_total_length(wsi, WSI_TOKEN_POST_URI))
    return "POST";
  return lws_hdr_total_length(wsi, WSI_TOKEN_OPTIONS_URI) ? "OPTIONS" : "other";
}

void http_read_head(struct lws *wsi, struct request_head *head) {
  *head = (struct request_head){.method = method_of(wsi), .forwarded = was_forwarded(wsi)};
  struct header authorization = header_of(wsi, WSI_TOKEN_HTTP_AUTHORIZATION);
  const char *token = authorization.text + strlen("Bearer ");
  if (!strncasecmp(authorization.text, "Bearer ",
                   strlen("Bearer "))) // other schemes are a proxy's business
    text_copy(head->token, sizeof head->token, token + strspn(token, " "));
  lws_hdr_copy_fragment(wsi, head->query, sizeof head->query, WSI_TOKEN_HTTP_URI_ARGS, 0);
  text_copy(head->known_version, sizeof head->known_version,
            header_of(wsi, WSI_TOKEN_HTTP_IF_NONE_MATCH).text);
  head->accepts_gzip = strstr(header_of(wsi, WSI_TOKEN_HTTP_ACCEPT_ENCODING).text, "gzip") != NULL;
}

struct request http_request(struct lws *wsi, const struct request_head *head,
                            const struct bytes *body) {
  struct peer *peer = lws_get_opaque_user_data(wsi);
  return (struct request){head->method,
                          head->path,
                          head->query,
                          head->token,
                          head->known_version,
                          body,
                          peer,
                          peer->is_loopback || head->forwarded,
                          head->forwarded,
                          head->accepts_gzip};
}

static bool check_site(const struct web_server *server, struct lws *wsi, struct error *error) {
  static const char name[] = "x-forwarded-host:";
  struct header forwarded = {""};
  lws_hdr_custom_copy(wsi, forwarded.text, sizeof forwarded.text, name, sizeof name - 1);
  return site_check(&server->settings.rules, header_of(wsi, WSI_TOKEN_HOST).text, forwarded.text,
                    header_of(wsi, WSI_TOKEN_ORIGIN).text, error);
}

// By the socket, since libwebsockets moves a connection between its hosts by the Host header.
bool http_came_to_endpoint(const struct web_server *server, struct lws *wsi) {
  int listener = server->endpoint_port.listener;
  return listener >= 0 && address_port_of(lws_get_socket_fd(wsi)) == address_port_of(listener);
}

static void finish_exchange(struct http_exchange *exchange) {
  bytes_free(&exchange->body);
  response_free(&exchange->response);
  *exchange = (struct http_exchange){0};
}

static bool write_headers(struct lws *wsi, const struct http_exchange *exchange) {
  const struct response *response = &exchange->response;
  struct bytes text = {0};
  bytes_extend(&text, LWS_PRE);
  bytes_print(&text,
              "HTTP/1.1 %d \r\nCache-Control: %s\r\n"
              "Vary: Accept-Encoding, Origin\r\nX-Content-Type-Options: "
              "nosniff\r\nReferrer-Policy: no-referrer\r\n"
              "Content-Security-Policy: default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; "
              "connect-src 'self' data:; img-src 'self' data: blob:; base-uri 'none'; form-action "
              "'none'\r\n",
              response->status, response->cache ? response->cache : "no-store");
  if (response->status != 204)
    bytes_print(&text, "Content-Type: %s\r\nContent-Length: %zu\r\n", response->type,
                response->size);
  if (response->encoding)
    bytes_print(&text, "Content-Encoding: %s\r\n", response->encoding);
  if (response->version)
    bytes_print(&text, "ETag: W/\"%s\"\r\n", response->version);
  if (response->status == 401)
    bytes_print(&text, "WWW-Authenticate: Bearer\r\n");
  if (exchange->origin[0])
    bytes_print(&text,
                "Access-Control-Allow-Origin: %s\r\nAccess-Control-Allow-Headers: Authorization, "
                "Content-Type\r\n"
                "Access-Control-Max-Age: 600\r\n",
                exchange->origin);
  bytes_print(&text, "%s\r\n", exchange->close_after ? "Connection: close\r\n" : "");
  bool ok = lws_write(wsi, text.data + LWS_PRE, text.size - LWS_PRE, LWS_WRITE_HTTP_HEADERS) >= 0;
  bytes_free(&text);
  return ok;
}

static bool write_piece(struct lws *wsi, struct http_exchange *exchange) {
  unsigned char piece[LWS_PRE + PIECE_SIZE];
  size_t size = SMALLER(exchange->response.size - exchange->sent, PIECE_SIZE);
  memcpy(piece + LWS_PRE, (const char *)exchange->response.data + exchange->sent, size);
  exchange->sent += size;
  return lws_write(wsi, piece + LWS_PRE, size, LWS_WRITE_HTTP) >= 0;
}

static int write_next(struct lws *wsi, struct http_exchange *exchange) {
  const struct response *response = &exchange->response;
  if (!response->status)
    return 0;
  if (!exchange->headers_sent || exchange->sent < response->size) {
    if (!(exchange->headers_sent ? write_piece(wsi, exchange) : write_headers(wsi, exchange)))
      return -1;
    exchange->headers_sent = true;
    if (exchange->head_only || response->status == 304)
      exchange->sent = response->size;
    lws_set_timeout(wsi, PENDING_TIMEOUT_HTTP_CONTENT, STALL_SECONDS);
  }
  if (exchange->sent < response->size) {
    lws_callback_on_writable(wsi);
    return 0;
  }
  bool close = exchange->close_after;
  finish_exchange(exchange);
  return close || lws_http_transaction_completed(wsi) ? -1 : 0;
}

static void answer(struct web_server *server, struct lws *wsi, struct http_exchange *exchange) {
  struct request request = http_request(wsi, &exchange->head, &exchange->body);
  struct response *response = &exchange->response;
  struct error error;
  if (!response->status && !strcmp(request.method, "OPTIONS"))
    *response = (struct response){200, "text/plain"};
  if (!response->status && !(http_came_to_endpoint(server, wsi)
                                 ? endpoint_answer(server->endpoint, &request, response, &error)
                                 : server->site->answer(server->site, &request, response, &error)))
    response_set_error(response, &error);
  lws_callback_on_writable(wsi);
}

static void begin_exchange(struct web_server *server, struct lws *wsi,
                           struct http_exchange *exchange, const char *path) {
  finish_exchange(exchange);
  http_read_head(wsi, &exchange->head);
  text_copy(exchange->head.path, sizeof exchange->head.path, path);
  exchange->head_only = lws_hdr_total_length(wsi, WSI_TOKEN_HEAD_URI) > 0;

  struct error error;
  struct request request = http_request(wsi, &exchange->head, NULL);
  struct header length = header_of(wsi, WSI_TOKEN_HTTP_CONTENT_LENGTH);
  unsigned long long body_size = strtoull(length.text, NULL, 10);
  bool post = !strcmp(request.method, "POST"), ok = check_site(server, wsi, &error);
  if (ok) {
    text_copy(exchange->origin, sizeof exchange->origin, header_of(wsi, WSI_TOKEN_ORIGIN).text);
    text_make_printable(exchange->origin);
    ok = http_came_to_endpoint(server, wsi) ? endpoint_admit(&request, &error)
                                            : server->site->admit(server->site, &request, &error);
  }
  if (post && !length.text[0])
    ok = REFUSE(&error, ERROR_UNSUPPORTED, "send the body with a Content-Length, not in chunks");
  if (body_size > HTTP_BODY_LIMIT)
    ok = REFUSE(&error, ERROR_TOO_LARGE, "a body may be at most %d bytes long", HTTP_BODY_LIMIT);
  if (!ok)
    response_set_error(&exchange->response, &error);
  // A body that is not read to its end would be taken for the next request.
  bool awaits_body = post && body_size && body_size <= HTTP_BODY_LIMIT;
  exchange->close_after =
      !awaits_body &&
      (body_size || (strcmp(request.method, "GET") != 0 && strcmp(request.method, "OPTIONS") != 0));
  if (!awaits_body)
    answer(server, wsi, exchange);
}

// Returns as libwebsockets wants it: 0 to go ahead, and -1 to hang up.
static int confirm_upgrade(struct web_server *server, struct lws *wsi, char *protocol) {
  struct error error;
  if (strcasecmp(protocol, "websocket") != 0) {
    // An offer of HTTP/2 may be ignored, but libwebsockets has no answer for that. It reads the
    // header again after this, and goes on with HTTP/1.1 if it names nothing.
    protocol[0] = 0;
    return 0;
  }
  bool for_endpoint = http_came_to_endpoint(server, wsi);
  if (for_endpoint && server->endpoint_sockets >= ENDPOINT_SOCKET_LIMIT)
    error_set(&error, ERROR_BUSY, "this port takes %d WebSockets at once", ENDPOINT_SOCKET_LIMIT);
  else if (!for_endpoint &&
           strcmp(header_of(wsi, WSI_TOKEN_GET_URI).text, server->site->socket_path) != 0)
    error_set(&error, ERROR_NOT_FOUND, "the WebSocket is at %s", server->site->socket_path);
  else if (check_site(server, wsi, &error))
    return 0;
  struct http_exchange refusal = {.close_after = true};
  response_set_error(&refusal.response, &error);
  if (write_headers(wsi, &refusal))
    write_piece(wsi, &refusal);
  finish_exchange(&refusal);
  return -1;
}

int http_handle(struct web_server *server, struct lws *wsi, enum lws_callback_reasons reason,
                struct http_exchange *exchange, void *in, size_t size) {
  ASSERT_THREAD(THREAD_LOOP);
  if (reason == LWS_CALLBACK_HTTP_CONFIRM_UPGRADE)
    return confirm_upgrade(server, wsi, in);
  if (!exchange)
    return 0;
  switch (reason) {
  case LWS_CALLBACK_HTTP:
    begin_exchange(server, wsi, exchange, in);
    return 0;
  case LWS_CALLBACK_HTTP_BODY:
    if (!exchange->response.status && exchange->body.size + size <= HTTP_BODY_LIMIT)
      bytes_append(&exchange->body, in, size);
    return 0;
  case LWS_CALLBACK_HTTP_BODY_COMPLETION:
    if (exchange->head.method)
      answer(server, wsi, exchange);
    return 0;
  case LWS_CALLBACK_HTTP_WRITEABLE:
    return write_next(wsi, exchange);
  case LWS_CALLBACK_HTTP_DROP_PROTOCOL:
  case LWS_CALLBACK_CLOSED_HTTP:
    finish_exchange(exchange);
    return 0;
  default:
    return 0;
  }
}
