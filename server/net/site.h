// What answers on the main port. The web server knows nothing else of it. All of it runs on the
// loop.
#pragma once

#include "server/net/request.h"

struct websocket;

enum { OUTGOING_PREFIX_SIZE = 32 };

// A message to write. The OUTGOING_PREFIX_SIZE bytes before `data` are the writer's to use.
struct outgoing {
  uint8_t *data;
  size_t size;
  bool is_text;
  void *shared; // a reference that keeps it alive
};

// Each is given the state that the site's `open` returned.
struct socket_handler {
  // A whole text message, or NULL for one past WEBSOCKET_MESSAGE_LIMIT.
  void (*receive)(void *state, const void *text, size_t size);
  // Hands over the next message, if there is one, and says whether `more` wait behind it.
  bool (*take)(void *state, struct outgoing *message, bool *more);
  void (*pinged)(void *state);
  void (*ponged)(void *state, double round_trip);
  // A few times a second.
  void (*tend)(void *state, double now);
  void (*close)(void *state);
};

struct site {
  // Before the body is read, so that one which would be refused costs nothing.
  bool (*admit)(struct site *site, const struct request *request, struct error *error);
  bool (*answer)(struct site *site, const struct request *request, struct response *response,
                 struct error *error);

  const char *socket_path;
  void *(*open)(struct site *site, struct websocket *socket, const struct request *upgrade);
  struct socket_handler sockets;

  // A few times a second, with the share of that time for which the loop was busy.
  void (*review_load)(struct site *site, double busy, double now);
};
