#include "server/host/routes.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/host/metrics.h"
#include "server/host/pages.h"
#include "server/host/site.h"
#include "server/show/room/stored_room.h"
#include "server/stream/hub/admission.h"

#include <string.h>

#define HEALTHY_SECONDS 3.0
#define OSC_QUERY_ROOT "/api/oscquery"
#define FOR_GOOD "max-age=31536000, immutable"

static bool answer_ok(struct response *response) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "code", error_code_name(ERROR_NONE));
  response_set_json(response, 200, json);
  return true;
}

// A request, and who it is from.
struct call {
  struct show_site *site;
  struct hub *hub;
  const struct request *request;
  enum role role;
};

#define ROUTE(name)                                                    \
  static bool name(const struct call *call, struct response *response, \
                   struct error *error __attribute__((unused)))

ROUTE(get_state) {
  response_set_json(response, 200, call->hub->source->state(call->hub->source));
  return true;
}

ROUTE(post_events) {
  struct json_document document;
  // Parsing costs the loop time too, so every kilobyte counts as an event.
  if (call->role < ROLE_OPERATOR &&
      !allowance_spend(&call->request->peer->events, (double)call->request->body->size / 1000,
                       GUEST_EVENT_RATE, clock_seconds()))
    return REFUSE(error, ERROR_BUSY, "a guest may send %d events a second", GUEST_EVENT_RATE);
  if (!json_parse(&document, NULL, call->request->body->data, call->request->body->size, error))
    return false;
  bool ok =
      hub_submit(call->hub, document.root, call->role, 0, &call->request->peer->events, error);
  json_free(&document);

  return ok && answer_ok(response);
}

ROUTE(get_health) {
  return call->hub->latest && clock_seconds() - call->hub->latest_arrived < HEALTHY_SECONDS
             ? answer_ok(response)
             : REFUSE(error, ERROR_UNAVAILABLE, "no frame has come for %g seconds",
                      HEALTHY_SECONDS);
}

ROUTE(get_metrics) {
  *response = (struct response){200, "text/plain; version=0.0.4; charset=utf-8"};
  metrics_write(call->hub, &call->site->web, &response->owned);
  response->data = response->owned.data;
  response->size = response->owned.size;
  return true;
}

ROUTE(get_osc_query) {
  struct request inner = *call->request;
  inner.path += strlen(OSC_QUERY_ROOT);
  return call->site->osc_query ? endpoint_answer(call->site->osc_query, &inner, response, error)
                               : REFUSE(error, ERROR_NOT_FOUND, "start the server with --osc");
}

ROUTE(post_room_file) {
  if (!call->site->calibration)
    return REFUSE(error, ERROR_UNSUPPORTED, "calibrate on the server that runs the show");
  cJSON *reference = calibration_upload(
      call->site->calibration, strrchr(call->request->path, '/') + 1, call->request->body, error);
  if (reference)
    response_set_json(response, 200, reference);
  return reference != NULL;
}

ROUTE(get_room) {
  enum { ROOM_FILE_LIMIT = 16000000 };
  char path[PATH_CAPACITY];
  if (!call->site->calibration)
    return REFUSE(error, ERROR_UNSUPPORTED, "ask the server that runs the show");
  struct bytes text = {0};
  if (!path_format(path, error, "%s/" STORED_ROOM_NAME, call->site->calibration->state_folder) ||
      !file_read(path, ROOM_FILE_LIMIT, &text, error)) {
    bytes_free(&text);
    return false;
  }
  *response = (struct response){200, "application/json", .data = text.data, text.size, text};
  return true;
}

ROUTE(get_asset) {
  const void *owner;
  const struct asset *asset =
      hub_find_asset(call->hub, strrchr(call->request->path, '/') + 1, &owner);
  if (!asset)
    return REFUSE(error, ERROR_NOT_FOUND, "the present scene has no such asset");
  *response = (struct response){200,
                                "application/zstd",
                                call->hub->tokens->viewers_need_one ? "private, " FOR_GOOD
                                                                    : "public, " FOR_GOOD,
                                .data = asset->packed.data,
                                asset->packed.size,
                                .shared = shared_retain(owner)};
  return true;
}

ROUTE(get_authority) {
  const struct bytes *pem = call->site->authority;
  if (!pem || !pem->size)
    return REFUSE(error, ERROR_NOT_FOUND, "this server has no certificate of its own; see --https");
  *response = (struct response){200, "application/x-x509-ca-cert", .data = pem->data, pem->size};
  return true;
}

// The pages hold no secrets, and a browser cannot send a token for them, so they are open to all.
ROUTE(get_page) {
  return pages_answer(call->hub->client_version, call->request, response, error);
}

// A path that ends in a slash takes all below it. The first match counts.
static const struct route {
  const char *method, *path;
  enum role role;
  bool (*answer)(const struct call *, struct response *, struct error *);
} routes[] = {
    {"GET", "/api/state", ROLE_VIEWER, get_state},
    {"POST", "/api/events", ROLE_GUEST, post_events},
    {"GET", "/api/room.json", ROLE_OPERATOR, get_room},
    {"POST", "/api/room/", ROLE_OPERATOR, post_room_file},
    {"GET", "/healthz", ROLE_VIEWER, get_health},
    {"GET", "/metrics", ROLE_VIEWER, get_metrics},
    {"GET", OSC_QUERY_ROOT "/", ROLE_VIEWER, get_osc_query},
    {"GET", "/assets/", ROLE_VIEWER, get_asset},
    {"GET", "/authority.crt", ROLE_NONE, get_authority},
    {"GET", "/", ROLE_NONE, get_page},
};

// Always sets `role`. A wrong token is an error, but none is not.
static bool read_role(const struct hub *hub, const struct request *request, enum role *role,
                      struct error *error) {
  return tokens_check(hub->tokens, request->token, role, error) || !request->token[0];
}

bool routes_admit(struct site *site, const struct request *request, struct error *error) {
  enum role role;
  return read_role(((struct show_site *)site)->hub, request, &role, error) &&
         (role >= ROLE_GUEST || strcmp(request->method, "POST") != 0 ||
          REFUSE(error, ERROR_UNAUTHORIZED,
                 "this needs a token: send Authorization: Bearer TOKEN"));
}

bool routes_answer(struct site *site, const struct request *request, struct response *response,
                   struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct hub *hub = ((struct show_site *)site)->hub;
  struct call call = {(struct show_site *)site, hub, request};
  if (!read_role(hub, request, &call.role, error))
    return false;
  for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
    size_t length = strlen(route->path);
    if (strncmp(request->path, route->path, length) != 0 ||
        (request->path[length] && route->path[length - 1] != '/'))
      continue;
    if (strcmp(request->method, route->method) != 0)
      return REFUSE(error, ERROR_BAD_METHOD, "this path takes %s", route->method);
    if (call.role < route->role && !hub->tokens->version)
      return REFUSE(error, ERROR_UNAVAILABLE, "the show has not reached this server yet");
    if (call.role < route->role)
      return REFUSE(error, call.role > ROLE_VIEWER ? ERROR_FORBIDDEN : ERROR_UNAUTHORIZED,
                    "this needs a token: send Authorization: Bearer TOKEN");
    return hub->source ? route->answer(&call, response, error)
                       : REFUSE(error, ERROR_UNAVAILABLE, "the server is stopping");
  }
  return REFUSE(error, ERROR_NOT_FOUND, "there is nothing at this path");
}
