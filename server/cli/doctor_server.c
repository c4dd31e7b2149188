// Asks whatever has the pages' port on this machine whether it is a Fieldcast, and how it is.
#include "protocol/support/clock.h"
#include "server/cli/doctor.h"

#include <netdb.h>
#include <openssl/ssl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { ANSWER_SECONDS = 3, ANSWER_LIMIT = 4 << 20 };

// The address could be bound but for being in use, so it is one of this machine's.
static int connect_here(const struct address *address) {
  char port[8];
  snprintf(port, sizeof port, "%d", address->port);
  struct addrinfo *targets, hints = {.ai_socktype = SOCK_STREAM};
  if (getaddrinfo(address->host[0] ? address->host : NULL, port, &hints, &targets))
    return -1;
  int descriptor = -1;
  for (const struct addrinfo *at = targets; at && descriptor < 0; at = at->ai_next) {
    const struct timeval patience = {ANSWER_SECONDS};
    descriptor = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
      continue;
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (connect(descriptor, at->ai_addr, at->ai_addrlen)) {
      close(descriptor);
      descriptor = -1;
    }
  }
  freeaddrinfo(targets);
  return descriptor;
}

static cJSON *read_body(BIO *link) {
  struct bytes answer = {0};
  struct json_document document = {0};
  char block[16384];
  double deadline = clock_seconds() + ANSWER_SECONDS;
  for (int size; !document.root && answer.size < ANSWER_LIMIT && clock_seconds() < deadline &&
                 (size = BIO_read(link, block, sizeof block)) > 0;) {
    bytes_append(&answer, block, (size_t)size);
    const char *body = strstr((char *)answer.data, "\r\n\r\n");
    if (body)
      json_parse(&document, NULL, body, strlen(body), &(struct error){0});
  }
  cJSON *json = cJSON_Duplicate(document.root, true);
  json_free(&document);
  bytes_free(&answer);
  return json;
}

// With a certificate and no port of its own for it, the pages' port speaks TLS.
static cJSON *get_state(const struct doctor *doctor, const char *token) {
  int descriptor = connect_here(&doctor->listen);
  if (descriptor < 0)
    return NULL;
  BIO *link = BIO_new_socket(descriptor, BIO_CLOSE);
  if (doctor->options->certificate && !doctor->options->https) {
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    link = BIO_push(BIO_new_ssl(context, 1), link);
    SSL_CTX_free(context);
  }
  struct bytes request = {0};
  bytes_print(&request, "GET /api/state HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n");
  if (token)
    bytes_print(&request, "Authorization: Bearer %s\r\n", token);
  bytes_print(&request, "\r\n");
  cJSON *body = BIO_write(link, request.data, (int)request.size) > 0 ? read_body(link) : NULL;
  bytes_free(&request);
  BIO_free_all(link);
  return body;
}

static bool is_state(const cJSON *body) {
  return json_text(body, "scene", NULL) && cJSON_IsNumber(json_get(body, "tick"));
}

// Only what has answered like a private Fieldcast is given a token, and only the guests'.
cJSON *doctor_ask_server(const struct doctor *doctor) {
  cJSON *body = get_state(doctor, NULL);
  if (is_state(body))
    return body;
  bool is_private = !strcmp(json_text(body, "code", ""), error_code_name(ERROR_UNAUTHORIZED));
  cJSON_Delete(body);
  if (!is_private)
    return NULL;
  cJSON *stored = doctor_read_state(doctor, "tokens.json", "guest");
  const char *token = getenv("FIELDCAST_GUEST_TOKEN");
  token = token && token[0] ? token : cJSON_GetStringValue(stored);
  body = token ? get_state(doctor, token) : NULL;
  cJSON_Delete(stored);
  if (is_state(body))
    return body;
  cJSON_Delete(body);
  return cJSON_CreateObject();
}
