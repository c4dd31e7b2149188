#include "server/devices/osc_query.h"

#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <stdio.h>
#include <string.h>

enum { REFRESH_MILLISECONDS = 50 };

static const char *const attributes[] = {"FULL_PATH", "CONTENTS", "TYPE",        "ACCESS",
                                         "VALUE",     "RANGE",    "DESCRIPTION", "UNIT"};

static cJSON *host_information(int osc_port) {
  static const char *const extensions[] = {
      "ACCESS", "VALUE",        "RANGE",      "DESCRIPTION",  "UNIT",
      "LISTEN", "PATH_CHANGED", "PATH_ADDED", "PATH_REMOVED", "ATTRIBUTES_CHANGED"};
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "NAME", "Fieldcast");
  cJSON_AddNumberToObject(json, "OSC_PORT", osc_port);
  cJSON_AddStringToObject(json, "OSC_TRANSPORT", "UDP");
  for (size_t i = 0; i < COUNT_OF(extensions); i++)
    cJSON_AddTrueToObject(json_branch(json, "EXTENSIONS"), extensions[i]);
  return json;
}

void osc_query_refresh(struct osc_query *query) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(query->director);
  uint64_t version = director_values_version(query->director);
  if (query->tree && version == query->version)
    return;
  cJSON *before = query->tree;
  query->tree = osc_tree_build(query->director);
  query->version = version;
  if (before && query->listeners)
    osc_listeners_tell_changes(query, before);
  cJSON_Delete(before);
}

static bool get_attribute(const cJSON *node, const char *name, cJSON **answer,
                          struct error *error) {
  size_t known = 0;
  while (known < COUNT_OF(attributes) && strcmp(attributes[known], name) != 0)
    known++;
  if (known == COUNT_OF(attributes))
    return REFUSE(error, ERROR_UNSUPPORTED, "there is no such attribute; HOST_INFO lists them");
  bool readable = (int)json_number(node, "ACCESS", 0) & 1;
  *answer = readable || strcmp(name, "VALUE") != 0 ? cJSON_CreateObject() : NULL;
  if (json_get(node, name))
    json_put(*answer, name, cJSON_Duplicate(json_get(node, name), true));
  return true;
}

static bool get(struct endpoint *endpoint, const char *path, const char *question, cJSON **answer,
                struct error *error) {
  struct osc_query *query = (struct osc_query *)endpoint;
  if (query->closed)
    return REFUSE(error, ERROR_UNAVAILABLE, "the server is stopping");
  char name[32]; // some HTTP libraries put a = after it
  snprintf(name, sizeof name, "%.*s", (int)strcspn(question, "="), question);
  if (!strcmp(name, "HOST_INFO")) {
    *answer = host_information(query->osc->address.port);
    return true;
  }
  osc_query_refresh(query);
  const cJSON *node = osc_tree_find(query->tree, path);
  if (!node)
    return REFUSE(error, ERROR_NOT_FOUND, "there is no such OSC address");
  if (name[0])
    return get_attribute(node, name, answer, error);
  *answer = cJSON_Duplicate(node, true);
  return true;
}

static void refresh_for_listeners(uv_timer_t *timer) {
  struct osc_query *query = timer->data;
  if (query->listeners)
    osc_query_refresh(query);
}

void osc_query_open(struct osc_query *query, uv_loop_t *loop, struct udp_input *osc, int listener) {
  *query = (struct osc_query){
      {listener, get, osc_listener_open, osc_listener_receive, osc_listener_close}, .osc = osc};
  uv_timer_init(loop, &query->timer);
  query->timer.data = query;
  uv_timer_start(&query->timer, refresh_for_listeners, REFRESH_MILLISECONDS, REFRESH_MILLISECONDS);
}

void osc_query_close(struct osc_query *query) {
  uv_close((uv_handle_t *)&query->timer, NULL);
  cJSON_Delete(query->tree);
  query->tree = NULL;
  query->closed = true;
}
