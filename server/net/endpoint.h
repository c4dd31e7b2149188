// A service beside the site, with a port of its own that asks for no token. It answers GETs with
// JSON, and takes WebSockets, whatever their path. All of it runs on the loop.
#pragma once

#include "server/net/request.h"

enum {
  ENDPOINT_SOCKET_LIMIT = 32,
  ENDPOINT_MESSAGE_LIMIT = 64 * 1024,
  ENDPOINT_BACKLOG_LIMIT = 4000000
};

struct endpoint_socket;

struct endpoint {
  int listener; // or -1, when it is reached only through a route of the main port

  // An `*answer` that is left NULL is a 204.
  bool (*get)(struct endpoint *endpoint, const char *path, const char *query, cJSON **answer,
              struct error *error);

  // Returns the state, never NULL, that the next two are given. `is_page` is for a browser's
  // socket.
  void *(*open)(struct endpoint *endpoint, struct endpoint_socket *socket, const char *host,
                bool is_page);
  void (*receive)(void *state, const void *data, size_t size, bool binary); // a whole message
  void (*close)(void *state);
};

// Queues a copy. A socket that falls too far behind is closed, but never within this call.
void endpoint_send(struct endpoint_socket *socket, const void *data, size_t size, bool binary);

bool endpoint_admit(const struct request *request, struct error *error);
bool endpoint_answer(struct endpoint *endpoint, const struct request *request,
                     struct response *response, struct error *error);
