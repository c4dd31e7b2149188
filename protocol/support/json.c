#include "protocol/support/json.h"

#include "protocol/support/json_scan.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// cJSON's parser writes a global, and its printer calls localeconv(), which writes another.
static pthread_mutex_t cjson_globals = PTHREAD_MUTEX_INITIALIZER;

struct member {
  const cJSON *value;
  size_t order;
};

static int compare_members(const void *left, const void *right) {
  const struct member *a = left, *b = right;
  int by_key = strcmp(a->value->string, b->value->string);
  return by_key ? by_key : (a->order > b->order) - (a->order < b->order);
}

static const cJSON *find_repeated_key(const cJSON *value) {
  const cJSON *repeated = NULL;
  if (cJSON_IsObject(value)) {
    struct member *members = allocate((size_t)cJSON_GetArraySize(value), sizeof *members);
    size_t count = 0;
    for (const cJSON *child = value->child; child; child = child->next, count++)
      members[count] = (struct member){child, count};
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 1; i < count && !repeated; i++)
      if (!strcmp(members[i - 1].value->string, members[i].value->string))
        repeated = members[i].value;
    free(members);
  }
  for (const cJSON *child = value->child; child && !repeated; child = child->next)
    repeated = find_repeated_key(child);
  return repeated;
}

static bool build_tree(struct json_document *document, struct bytes *text, struct error *error) {
  uint32_t line;
  if (!json_scan(document, (char *)text->data, text->size, &line, error))
    return document->name ? REFUSE_IN(error, "%s:%u", document->name, line) : false;
  pthread_mutex_lock(&cjson_globals);
  document->root = cJSON_Parse((char *)text->data);
  pthread_mutex_unlock(&cjson_globals);
  return document->root ||
         REFUSE(error, ERROR_BAD_JSON, "%s is not JSON", document->name ? document->name : "this");
}

bool json_parse_with_repeats(struct json_document *document, const char *name, const void *text,
                             size_t size, struct error *error) {
  *document = (struct json_document){.name = name};
  struct bytes copy = {0};
  bytes_append(&copy, text, size);
  text_normalise(&copy);
  bool ok = build_tree(document, &copy, error);
  bytes_free(&copy);
  if (!ok)
    json_free(document);
  return ok;
}

bool json_parse(struct json_document *document, const char *name, const void *text, size_t size,
                struct error *error) {
  if (!json_parse_with_repeats(document, name, text, size, error))
    return false;
  const cJSON *repeated = find_repeated_key(document->root);
  if (repeated) {
    error_set(error, ERROR_BAD_JSON, "this key is given twice");
    json_locate(document, repeated, error);
    json_free(document);
  }
  return !repeated;
}

void json_free(struct json_document *document) {
  cJSON_Delete(document->root);
  free(document->lines);
  *document = (struct json_document){0};
}

// Counts values in written order up to `wanted`, and leaves its path in `path`.
static bool find(const cJSON *at, const cJSON *wanted, size_t *index, struct bytes *path) {
  if (at == wanted)
    return true;
  size_t length = path->size, position = 0;
  for (const cJSON *child = at->child; child; child = child->next, position++) {
    ++*index;
    if (child->string)
      bytes_print(path, "%s%.80s", length ? "." : "", child->string);
    else
      bytes_print(path, "[%zu]", position);
    if (find(child, wanted, index, path))
      return true;
    path->size = length;
  }
  return false;
}

void json_locate(const struct json_document *document, const cJSON *value, struct error *error) {
  struct bytes path = {0};
  size_t index = 0;
  if (!find(document->root, value, &index, &path))
    index = 0;
  if (path.size)
    error_locate(error, "%s", (char *)path.data);
  if (document->name && index < document->line_count)
    error_locate(error, "%s:%u", document->name, document->lines[index]);
  bytes_free(&path);
}

cJSON *json_get(const cJSON *object, const char *key) {
  return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const char *json_text(const cJSON *object, const char *key, const char *fallback) {
  const cJSON *value = json_get(object, key);
  return value && cJSON_IsString(value) ? value->valuestring : fallback;
}

double json_number(const cJSON *object, const char *key, double fallback) {
  const cJSON *value = json_get(object, key);
  return value && cJSON_IsNumber(value) ? value->valuedouble : fallback;
}

bool json_to_numbers(const cJSON *value, double *out, int count) {
  if (!cJSON_IsArray(value) || cJSON_GetArraySize(value) != count)
    return false;
  for (const cJSON *item = value->child; item; item = item->next) {
    if (!cJSON_IsNumber(item))
      return false;
    *out++ = item->valuedouble;
  }
  return true;
}

bool json_to_color(const cJSON *value, double rgb[3], struct error *error) {
  double parts[4] = {0};
  bool ok = cJSON_IsString(value)
                ? text_to_color(value->valuestring, parts)
                : json_to_numbers(value, parts, 3) || json_to_numbers(value, parts, 4);
  for (int i = 0; i < 4; i++)
    ok &= parts[i] >= 0 && parts[i] <= 1;
  for (int i = 0; ok && i < 3; i++)
    rgb[i] = (double)lround(parts[i] * 255) / 255;
  return ok || REFUSE(error, ERROR_BAD_VALUE,
                      "expected \"#rrggbb\", \"#rrggbbaa\", or 3 or 4 numbers from 0 to 1, got %s",
                      json_excerpt(value).text);
}

cJSON *json_rounded_floats(const float *values, int count) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < count; i++) {
    char text[32];
    snprintf(text, sizeof text, "%.7g", values[i]);
    cJSON_AddItemToArray(list, cJSON_CreateNumber(strtod(text, NULL) + 0.0)); // no -0
  }
  return list;
}

cJSON *json_message(const char *type) {
  cJSON *message = cJSON_CreateObject();
  cJSON_AddStringToObject(message, "type", type);
  return message;
}

void json_put(cJSON *object, const char *key, cJSON *value) {
  if (json_get(object, key))
    cJSON_ReplaceItemInObjectCaseSensitive(object, key, value);
  else
    cJSON_AddItemToObject(object, key, value);
}

cJSON *json_branch(cJSON *object, const char *key) {
  if (!cJSON_IsObject(json_get(object, key)))
    json_put(object, key, cJSON_CreateObject());
  return json_get(object, key);
}

void json_keep_by_type(cJSON *object, cJSON *message) {
  const char *type = json_text(message, "type", "");
  cJSON_DeleteItemFromObjectCaseSensitive(object, type);
  cJSON_AddItemToObject(object, type, message);
}

void json_print(const cJSON *value, struct bytes *out) {
  pthread_mutex_lock(&cjson_globals);
  char *text = cJSON_PrintUnformatted(value);
  pthread_mutex_unlock(&cjson_globals);
  bytes_print(out, "%s", text ? text : "null");
  cJSON_free(text);
}

struct json_excerpt json_excerpt(const cJSON *value) {
  struct json_excerpt excerpt;
  struct bytes text = {0};
  json_print(value, &text);
  if (!text_copy(excerpt.text, sizeof excerpt.text - 3, (char *)text.data))
    memcpy(excerpt.text + strlen(excerpt.text), "...", 4);
  bytes_free(&text);
  return excerpt;
}
