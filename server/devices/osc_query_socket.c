// OSCQuery's WebSocket: commands as JSON, and values both ways as binary OSC.
#include "server/devices/osc_query.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/devices/osc_methods.h"
#include "server/devices/osc_pattern.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { LISTEN_LIMIT = 8192 };

struct osc_listener {
  struct osc_listener *next;
  struct osc_query *query;
  struct endpoint_socket *socket;
  char host[64];
  bool is_page;
  // Hashes. They outlast the scene that has them, since Chataigne does not ask again.
  uint64_t addresses[LISTEN_LIMIT];
  size_t count;
};

// `count` if it does not listen to it.
static size_t index_of(const struct osc_listener *listener, uint64_t address) {
  size_t index = 0;
  while (index < listener->count && listener->addresses[index] != address)
    index++;
  return index;
}

static uint64_t hash_of(const char *address) {
  return XXH3_64bits(address, strlen(address));
}

// A switch's type is its value.
static bool is_switch(const cJSON *node) {
  return strpbrk(json_text(node, "TYPE", ""), "TF") != NULL;
}

// One message at a time, and a switch as an int: Chataigne reads no bundle, T or F.
static void send_value(const struct osc_listener *listener, const cJSON *node) {
  const char *address = json_text(node, "FULL_PATH", "");
  if (!json_get(node, "VALUE") || index_of(listener, hash_of(address)) == listener->count)
    return;
  struct bytes message = {0};
  osc_message_write(address, is_switch(node) ? "i" : json_text(node, "TYPE", ""),
                    json_get(node, "VALUE"), &message);
  endpoint_send(listener->socket, message.data, message.size, true);
  bytes_free(&message);
}

// To `first`, and with `all` to those after it. Deletes the JSON.
static void send_json(const struct osc_listener *first, bool all, cJSON *json) {
  struct bytes text = {0};
  json_print(json, &text);
  for (const struct osc_listener *to = first; to; to = all ? to->next : NULL)
    endpoint_send(to->socket, text.data, text.size, false);
  bytes_free(&text);
  cJSON_Delete(json);
}

// ossia does nothing on PATH_CHANGED, and never fetches an added node: it looks for that node's
// attributes `beside` the command. Takes over `data`.
static void send_command(const struct osc_query *query, const char *command, cJSON *data,
                         const cJSON *beside) {
  cJSON *json = beside ? cJSON_Duplicate(beside, true) : cJSON_CreateObject();
  cJSON_AddStringToObject(json, "COMMAND", command);
  cJSON_AddItemToObject(json, "DATA", data);
  send_json(query->listeners, true, json);
}

static cJSON *path_of(const cJSON *node) {
  return cJSON_Duplicate(json_get(node, "FULL_PATH"), false);
}

static bool differ(const cJSON *a, const cJSON *b, const char *attribute) {
  const cJSON *first = json_get(a, attribute), *second = json_get(b, attribute);
  return (first || second) && !cJSON_Compare(first, second, true);
}

// Returns whether anything but values has changed.
static bool tell_structure(const struct osc_query *query, const cJSON *before, const cJSON *now) {
  bool changed = (differ(before, now, "TYPE") && !(is_switch(before) && is_switch(now))) ||
                 differ(before, now, "RANGE") || differ(before, now, "UNIT") ||
                 differ(before, now, "DESCRIPTION");
  if (changed)
    send_command(query, "ATTRIBUTES_CHANGED", cJSON_Duplicate(now, true), NULL);
  const cJSON *old_contents = json_get(before, "CONTENTS"), *contents = json_get(now, "CONTENTS"),
              *child;
  cJSON_ArrayForEach(child, old_contents) {
    if (!json_get(contents, child->string)) {
      send_command(query, "PATH_REMOVED", path_of(child), NULL);
      changed = true;
    }
  }
  cJSON_ArrayForEach(child, contents) {
    const cJSON *old = json_get(old_contents, child->string);
    if (!old)
      send_command(query, "PATH_ADDED", path_of(child), child);
    changed |= !old || tell_structure(query, old, child);
  }
  return changed;
}

static void tell_values(const struct osc_query *query, const cJSON *before, const cJSON *now) {
  if (differ(before, now, "VALUE"))
    for (const struct osc_listener *listener = query->listeners; listener;
         listener = listener->next)
      send_value(listener, now);
  const cJSON *contents = json_get(now, "CONTENTS"), *child;
  cJSON_ArrayForEach(child, contents) {
    tell_values(query, json_get(json_get(before, "CONTENTS"), child->string), child);
  }
}

void osc_listeners_tell_changes(struct osc_query *query, const cJSON *before) {
  if (tell_structure(query, before, query->tree))
    send_command(query, "PATH_CHANGED", cJSON_CreateString(OSC_ROOT), NULL);
  tell_values(query, before, query->tree);
}

// The present value comes first, since it may have changed after the tree was fetched.
static bool start_listening(struct osc_listener *listener, const char *address,
                            struct error *error) {
  size_t index = index_of(listener, hash_of(address));
  if (index == LISTEN_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "a socket may listen to %d addresses", LISTEN_LIMIT);
  osc_query_refresh(listener->query);
  listener->addresses[index] = hash_of(address);
  listener->count += index == listener->count;
  send_value(listener, osc_tree_find(listener->query->tree, address));
  return true;
}

static void stop_listening(struct osc_listener *listener, const char *address) {
  size_t index = index_of(listener, hash_of(address));
  if (index < listener->count)
    listener->addresses[index] = listener->addresses[--listener->count];
}

// Other commands are other servers' extensions, and no mistake.
static bool take_command(struct osc_listener *listener, const void *text, size_t size,
                         struct error *error) {
  struct json_document document;
  if (!json_parse(&document, NULL, text, size, error))
    return false;
  const char *command = json_text(document.root, "COMMAND", ""),
             *address = json_text(document.root, "DATA", NULL);
  bool starts = !strcmp(command, "LISTEN"), stops = !strcmp(command, "IGNORE"), ok = true;
  if (!command[0] || ((starts || stops) && !address))
    ok = REFUSE(error, ERROR_MISSING_FIELD,
                "expected {\"COMMAND\": \"LISTEN\", \"DATA\": ADDRESS}, or IGNORE");
  else if (starts)
    ok = start_listening(listener, address, error);
  else if (stops)
    stop_listening(listener, address);
  json_free(&document);
  return ok;
}

// A path and query as in HTTP, which ossia's own server takes over the socket too.
static bool take_request(struct osc_listener *listener, const char *text, size_t size,
                         struct error *error) {
  char path[OSC_ADDRESS_CAPACITY];
  snprintf(path, sizeof path, "%.*s", (int)size, text);
  char *mark = strchr(path, '?');
  if (mark)
    *mark = 0;
  struct endpoint *endpoint = &listener->query->endpoint;
  cJSON *answer = NULL;
  bool ok = endpoint->get(endpoint, path, mark ? mark + 1 : "", &answer, error);
  if (answer)
    send_json(listener, false, answer);
  return ok;
}

void osc_listener_receive(void *state, const void *data, size_t size, bool binary) {
  struct osc_listener *listener = state;
  struct udp_input *osc = listener->query->osc;
  if (listener->query->closed)
    return;
  text_copy(osc->from, sizeof osc->from, listener->host);
  struct error error;
  bool ok;
  if (!binary)
    ok = (size && *(const char *)data == '/') ? take_request(listener, data, size, &error)
                                              : take_command(listener, data, size, &error);
  else if (listener->is_page) // it cannot send UDP either, so this would make an operator of it
    ok = REFUSE(&error, ERROR_FORBIDDEN, "a web page may not send OSC; use /stream with a token");
  else
    ok = osc_packet_read(data, size, osc->handle, osc->context, &error);
  if (!ok)
    udp_input_complain(osc, &error);
}

void *osc_listener_open(struct endpoint *endpoint, struct endpoint_socket *socket, const char *host,
                        bool is_page) {
  struct osc_query *query = (struct osc_query *)endpoint;
  if (!query->closed)
    osc_query_refresh(query); // so that it hears only of what changes from now on
  struct osc_listener *listener = allocate(1, sizeof *listener);
  listener->next = query->listeners;
  listener->query = query;
  listener->socket = socket;
  listener->is_page = is_page;
  text_copy(listener->host, sizeof listener->host, host);
  return query->listeners = listener;
}

void osc_listener_close(void *state) {
  struct osc_listener *listener = state, **link = &listener->query->listeners;
  while (*link != listener)
    link = &(*link)->next;
  *link = listener->next;
  free(listener);
}
