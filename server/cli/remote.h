// A blocking connection to a Fieldcast server, for one thread: its stream, and its assets.
#pragma once

#include "protocol/support/json.h"

struct remote_message {
  struct remote_message *next;
  struct bytes data;
  bool binary;
};

struct remote {
  char host[256], authority[272], base_path[512]; // the stream is at BASE_PATH/stream
  int port;
  bool secure;
  const char *token;

  struct lws_context *context;
  struct lws *socket;
  bool open;
  struct error failure;
  struct remote_message *incoming, *first, *last, *taken;
  struct bytes outgoing; // messages, each ended by a NUL
  struct bytes *download;
  int download_status;
};

// Takes ws://, wss://, or a page's link with its #token=. False if it is none of these.
bool remote_parse(struct remote *remote, const char *url, struct error *error);

// Close it even after a failure.
bool remote_open(struct remote *remote, struct error *error);
void remote_close(struct remote *remote);

// Deletes the message.
void remote_send(struct remote *remote, cJSON *message);

// The next message, valid until the next call, or NULL.
const struct remote_message *remote_receive(struct remote *remote, struct error *error);

bool remote_fetch_asset(struct remote *remote, const char *hash, struct bytes *packed,
                        struct error *error);
