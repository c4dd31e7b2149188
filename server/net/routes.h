// What each HTTP path answers.
#pragma once

#include "server/hub/hub.h"
#include "server/net/endpoint.h"

// Where the main port answers the endpoint's GETs.
#define ENDPOINT_ROOT "/api/oscquery"

struct request {
  const char *method, *path;
  const struct bytes *body;
  enum role role;
  struct allowance *allowance; // of the address that it came from
  bool accepts_gzip;
  const char *known_version; // If-None-Match
  const char *query;         // up to its first &
  struct endpoint *endpoint; // or NULL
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

void routes_answer(struct hub *hub, const struct request *request, struct response *response);

void response_set_error(struct response *response, const struct error *error);

// Deletes the JSON.
void response_set_json(struct response *response, int status, cJSON *json);
void response_free(struct response *response);
