#include "server/net/routes.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/hub/admission.h"
#include "server/net/metrics.h"
#include "server/net/pages.h"
#include "server/room/service.h"

#include <string.h>

#define HEALTHY_SECONDS 3.0
#define FOR_GOOD "max-age=31536000, immutable"

void response_set_json(struct response *response, int status, cJSON *json) {
  json_print(json, &response->owned);
  bytes_print(&response->owned, "\n");
  cJSON_Delete(json);
  response->status = status;
  response->type = "application/json";
  response->data = response->owned.data;
  response->size = response->owned.size;
}

void response_set_error(struct response *response, const struct error *error) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "code", error_code_name(error->code));
  cJSON_AddStringToObject(json, "message", error->message);
  response_set_json(response, error_http_status(error->code), json);
}

void response_free(struct response *response) {
  bytes_free(&response->owned);
  shared_release(response->shared);
  *response = (struct response){0};
}

static bool answer_ok(struct response *response) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "code", error_code_name(ERROR_NONE));
  response_set_json(response, 200, json);
  return true;
}

#define ROUTE(name)                                                                        \
  static bool name(struct hub *hub, const struct request *request __attribute__((unused)), \
                   struct response *response, struct error *error __attribute__((unused)))

ROUTE(get_state) {
  response_set_json(response, 200, hub->source->state(hub->source));
  return true;
}

ROUTE(post_events) {
  struct json_document document;
  // Parsing costs the loop time too, so every kilobyte counts as an event.
  if (request->role < ROLE_OPERATOR &&
      !allowance_spend(request->allowance, (double)request->body->size / 1000, GUEST_EVENT_RATE,
                       clock_seconds()))
    return REFUSE(error, ERROR_BUSY, "a guest may send %d events a second", GUEST_EVENT_RATE);
  if (!json_parse(&document, NULL, request->body->data, request->body->size, error))
    return false;
  bool ok = hub_submit(hub, document.root, request->role, 0, request->allowance, error);
  json_free(&document);

  return ok && answer_ok(response);
}

ROUTE(get_health) {
  return hub->latest && clock_seconds() - hub->latest_arrived < HEALTHY_SECONDS
             ? answer_ok(response)
             : REFUSE(error, ERROR_UNAVAILABLE, "no frame has come for %g seconds",
                      HEALTHY_SECONDS);
}

ROUTE(get_metrics) {
  *response = (struct response){200, "text/plain; version=0.0.4; charset=utf-8"};
  metrics_write(hub, &response->owned);
  response->data = response->owned.data;
  response->size = response->owned.size;
  return true;
}

ROUTE(get_from_endpoint) {
  (void)hub;
  struct endpoint *endpoint = request->endpoint;
  cJSON *answer = NULL;
  if (!endpoint)
    return REFUSE(error, ERROR_NOT_FOUND, "start the server with --osc");
  if (!endpoint->get(endpoint, request->path + strlen(ENDPOINT_ROOT), request->query, &answer,
                     error))
    return false;
  if (answer)
    response_set_json(response, 200, answer);
  else
    response->status = 204;
  return true;
}

ROUTE(get_asset) {
  const void *owner;
  const struct asset *asset = hub_find_asset(hub, strrchr(request->path, '/') + 1, &owner);
  if (!asset)
    return REFUSE(error, ERROR_NOT_FOUND, "the present scene has no such asset");
  *response =
      (struct response){200,
                        "application/zstd",
                        hub->tokens->viewers_need_one ? "private, " FOR_GOOD : "public, " FOR_GOOD,
                        .data = asset->packed.data,
                        asset->packed.size,
                        .shared = shared_retain(owner)};
  return true;
}

// The pages hold no secrets, and a browser cannot send a token for them, so they are open to all.
ROUTE(get_page) {
  return pages_answer(hub->client_version, request, response, error);
}

// A path that ends in a slash takes all below it. The first match counts.
static const struct route {
  const char *method, *path;
  enum role role;
  bool (*answer)(struct hub *, const struct request *, struct response *, struct error *);
} routes[] = {
    {"GET", "/api/state", ROLE_VIEWER, get_state},
    {"POST", "/api/events", ROLE_GUEST, post_events},
    {"POST", "/api/room/", ROLE_OPERATOR, room_service_upload},
    {"GET", "/healthz", ROLE_VIEWER, get_health},
    {"GET", "/metrics", ROLE_VIEWER, get_metrics},
    {"GET", ENDPOINT_ROOT "/", ROLE_VIEWER, get_from_endpoint},
    {"GET", "/assets/", ROLE_VIEWER, get_asset},
    {"GET", "/", ROLE_NONE, get_page},
};

static bool answer(struct hub *hub, const struct request *request, struct response *response,
                   struct error *error) {
  for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
    size_t length = strlen(route->path);
    if (strncmp(request->path, route->path, length) != 0 ||
        (request->path[length] && route->path[length - 1] != '/'))
      continue;
    if (strcmp(request->method, route->method) != 0)
      return REFUSE(error, ERROR_BAD_METHOD, "this path takes %s", route->method);
    if (request->role < route->role && !hub->tokens->version)
      return REFUSE(error, ERROR_UNAVAILABLE, "the show has not reached this server yet");
    if (request->role < route->role)
      return REFUSE(error, request->role > ROLE_VIEWER ? ERROR_FORBIDDEN : ERROR_UNAUTHORIZED,
                    "this needs a token: send Authorization: Bearer TOKEN");
    return hub->source ? route->answer(hub, request, response, error)
                       : REFUSE(error, ERROR_UNAVAILABLE, "the server is stopping");
  }
  return REFUSE(error, ERROR_NOT_FOUND, "there is nothing at this path");
}

void routes_answer(struct hub *hub, const struct request *request, struct response *response) {
  struct error error;
  if (!answer(hub, request, response, &error))
    response_set_error(response, &error);
}
