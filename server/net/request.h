// An HTTP request, and its answer.
#pragma once

#include "protocol/support/json.h"
#include "server/net/peers.h"

struct request {
  const char *method, *path;
  const char *query;         // up to its first &
  const char *token;         // the bearer's, or ""
  const char *known_version; // If-None-Match
  const struct bytes *body;
  struct peer *peer;
  bool may_be_proxied; // so that its address says nothing of who sent it
  bool forwarded;      // a proxy has said so
  bool accepts_gzip;
};

// Start it as zero.
struct response {
  int status;
  const char *type, *cache, *encoding, *version;
  const void *data; // static, in `owned`, or kept alive by `shared`
  size_t size;
  struct bytes owned;
  void *shared;
};

void response_set_error(struct response *response, const struct error *error);

// Deletes the JSON.
void response_set_json(struct response *response, int status, cJSON *json);
void response_free(struct response *response);
