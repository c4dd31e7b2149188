#include "server/cli/remote.h"

#include "protocol/snapshots/asset.h"
#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <libwebsockets.h>
#include <stdlib.h>
#include <string.h>

#define SILENCE_SECONDS 15.0

bool remote_parse(struct remote *remote, const char *url, struct error *error) {
  char scheme[8] = "";
  int path_start = 0;
  const char *token = strstr(url, "#token=");
  *remote = (struct remote){.token = token ? token + strlen("#token=") : NULL};
  sscanf(url, "%7[a-z]://%271[^/#]%n", scheme, remote->authority, &path_start);
  remote->secure = !strcmp(scheme, "wss") || !strcmp(scheme, "https");
  bool bracketed = remote->authority[0] == '[';
  size_t host_length = strcspn(remote->authority + bracketed, bracketed ? "]" : ":");
  const char *colon = strchr(remote->authority + host_length, ':');
  long port = colon ? strtol(colon + 1, NULL, 10) : remote->secure ? 443 : 80;
  if (!path_start || port < 1 || port > 65535 ||
      !(remote->secure || !strcmp(scheme, "ws") || !strcmp(scheme, "http")))
    return REFUSE(error, ERROR_BAD_VALUE,
                  "expected an address such as ws://127.0.0.1:8080/stream, not \"%.*s\"",
                  (int)strcspn(url, "#"), url);
  remote->port = (int)port;
  snprintf(remote->host, sizeof remote->host, "%.*s", (int)host_length,
           remote->authority + bracketed);
  snprintf(remote->base_path, sizeof remote->base_path, "%.*s",
           (int)strcspn(url + path_start, "?#"), url + path_start);
  char *last_slash = strrchr(remote->base_path, '/');
  if (last_slash)
    *last_slash = 0;
  return true;
}

static void free_message(struct remote_message *message) {
  if (message)
    bytes_free(&message->data);
  free(message);
}

static void fail(struct remote *remote, const char *cause) {
  if (!remote->failure.code)
    error_set(&remote->failure, ERROR_UNAVAILABLE, "%s: %s", remote->authority, cause);
}

static int receive_part(struct remote *remote, const void *data, size_t size) {
  if (!remote->incoming)
    remote->incoming = allocate(1, sizeof *remote->incoming);
  bytes_append(&remote->incoming->data, data, size);
  remote->incoming->binary = lws_frame_is_binary(remote->socket);
  if (remote->incoming->data.size > ASSET_SIZE_LIMIT)
    return -1;
  if (lws_is_final_fragment(remote->socket)) {
    *(remote->first ? &remote->last->next : &remote->first) = remote->incoming;
    remote->last = remote->incoming;
    remote->incoming = NULL;
  }
  return 0;
}

static int write_message(struct remote *remote) {
  struct bytes *outgoing = &remote->outgoing, padded = {0};
  if (!outgoing->size)
    return 0;
  size_t length = strlen((char *)outgoing->data);
  bytes_extend(&padded, LWS_PRE);
  bytes_append(&padded, outgoing->data, length);
  int written = lws_write(remote->socket, padded.data + LWS_PRE, length, LWS_WRITE_TEXT);
  bytes_free(&padded);
  memmove(outgoing->data, outgoing->data + length + 1, outgoing->size -= length + 1);
  if (outgoing->size)
    lws_callback_on_writable(remote->socket);
  return written < 0 ? -1 : 0;
}

static int add_token(const struct remote *remote, struct lws *wsi, unsigned char **at,
                     size_t room) {
  char value[300];
  int length = snprintf(value, sizeof value, "Bearer %.256s", remote->token ? remote->token : "");
  return remote->token &&
         lws_add_http_header_by_token(wsi, WSI_TOKEN_HTTP_AUTHORIZATION, (unsigned char *)value,
                                      length, at, *at + room);
}

static int read_download(struct lws *wsi) {
  char buffer[LWS_PRE + 65536], *start = buffer + LWS_PRE;
  return lws_http_client_read(wsi, &start, &(int){sizeof buffer - LWS_PRE}) < 0 ? -1 : 0;
}

static int on_activity(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                       size_t size) {
  (void)user;
  struct remote *remote = lws_context_user(lws_get_context(wsi));
  switch (reason) {
  case LWS_CALLBACK_CLIENT_APPEND_HANDSHAKE_HEADER:
    return add_token(remote, wsi, in, size);
  case LWS_CALLBACK_CLIENT_ESTABLISHED:
    remote->open = true;
    return 0;
  case LWS_CALLBACK_CLIENT_RECEIVE:
    return receive_part(remote, in, size);
  case LWS_CALLBACK_CLIENT_WRITEABLE:
    return write_message(remote);
  case LWS_CALLBACK_CLIENT_CONNECTION_ERROR:
    fail(remote, "no stream answers there. Is the server running, and is this its address?");
    return 0;
  case LWS_CALLBACK_CLIENT_CLOSED:
    remote->open = false;
    fail(remote, "the server closed the connection");
    return 0;
  case LWS_CALLBACK_ESTABLISHED_CLIENT_HTTP:
    remote->download_status = (int)lws_http_client_http_response(wsi);
    return 0;
  case LWS_CALLBACK_RECEIVE_CLIENT_HTTP:
    return read_download(wsi);
  case LWS_CALLBACK_RECEIVE_CLIENT_HTTP_READ:
    if (!remote->download || remote->download->size > ASSET_SIZE_LIMIT)
      return -1;
    bytes_append(remote->download, in, size);
    return 0;
  case LWS_CALLBACK_COMPLETED_CLIENT_HTTP:
    remote->download = NULL;
    return 0;
  default:
    return 0;
  }
}

// `method` is NULL for the WebSocket.
static void connect_to(struct remote *remote, const char *method, const char *name) {
  char path[sizeof remote->base_path + 64];
  snprintf(path, sizeof path, "%s/%s", remote->base_path, name);
  struct lws_client_connect_info info = {.context = remote->context,
                                         .address = remote->host,
                                         .port = remote->port,
                                         .path = path,
                                         .host = remote->authority,
                                         .method = method,
                                         .alpn = "http/1.1",
                                         .local_protocol_name = "fieldcast",
                                         .ssl_connection = remote->secure ? LCCSCF_USE_SSL : 0,
                                         .pwsi = method ? NULL : &remote->socket};
  if (!lws_client_connect_via_info(&info))
    fail(remote, "cannot connect");
}

static void do_nothing(lws_sorted_usec_list_t *alarm) {
  (void)alarm;
}

// Waits for the next activity, or a second.
static bool service(struct remote *remote, double since, struct error *error) {
  if (clock_seconds() - since > SILENCE_SECONDS)
    fail(remote, "the server has gone silent");
  if (remote->failure.code) {
    *error = remote->failure;
    return false;
  }
  lws_sorted_usec_list_t alarm = {0};
  lws_sul_schedule(remote->context, 0, &alarm, do_nothing, LWS_US_PER_SEC);
  lws_service(remote->context, 0);
  lws_sul_cancel(&alarm);
  return true;
}

bool remote_open(struct remote *remote, struct error *error) {
  static const struct lws_protocols protocols[] = {{"fieldcast", on_activity, 0, 65536}, {0}};
  lws_set_log_level(0, NULL);
  struct lws_context_creation_info info = {
      .port = CONTEXT_PORT_NO_LISTEN,
      .protocols = protocols,
      .user = remote,
      .fd_limit_per_thread = 64,
      .options = remote->secure ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0,
      .http_proxy_address = "",
      .gid = -1,
      .uid = -1};
  remote->context = lws_create_context(&info);
  if (!remote->context)
    return REFUSE(error, ERROR_SYSTEM, "libwebsockets does not start");
  connect_to(remote, NULL, "stream");
  for (double since = clock_seconds(); !remote->open;)
    if (!service(remote, since, error))
      return false;
  return true;
}

void remote_close(struct remote *remote) {
  if (remote->context)
    lws_context_destroy(remote->context);
  free_message(remote->incoming);
  free_message(remote->taken);
  for (struct remote_message *next; remote->first; remote->first = next) {
    next = remote->first->next;
    free_message(remote->first);
  }
  bytes_free(&remote->outgoing);
}

void remote_send(struct remote *remote, cJSON *message) {
  json_print(message, &remote->outgoing);
  bytes_append(&remote->outgoing, "", 1);
  cJSON_Delete(message);
  if (remote->open)
    lws_callback_on_writable(remote->socket);
}

const struct remote_message *remote_receive(struct remote *remote, struct error *error) {
  for (double since = clock_seconds(); !remote->first;)
    if (!service(remote, since, error))
      return NULL;
  free_message(remote->taken);
  remote->taken = remote->first;
  remote->first = remote->first->next;
  return remote->taken;
}

bool remote_fetch_asset(struct remote *remote, const char *hash, struct bytes *packed,
                        struct error *error) {
  char name[64];
  snprintf(name, sizeof name, "assets/%.*s", (int)strspn(hash, "0123456789abcdef"), hash);
  remote->download = packed;
  connect_to(remote, "GET", name);
  bool ok = true;
  for (double since = clock_seconds(); ok && remote->download;) {
    size_t before = packed->size;
    ok = service(remote, since, error);
    since = packed->size > before ? clock_seconds() : since;
  }
  remote->download = NULL;
  return ok && (remote->download_status == 200 ||
                REFUSE(error, ERROR_NOT_FOUND, "%s: %s gave status %d", remote->authority, name,
                       remote->download_status));
}
