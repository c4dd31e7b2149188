// JSON for files and messages. cJSON builds the tree; this adds what it lacks: comments, trailing
// commas, line numbers, and refusal of bad UTF-8, repeated keys, infinities and deep nesting.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

#include <cjson/cJSON.h>

enum { JSON_DEPTH_LIMIT = 32 };

struct json_document {
  cJSON *root;
  const char *name; // borrowed; NULL for a message, whose errors name no file
  uint32_t *lines;  // of each value, in the order they are written
  size_t line_count, line_capacity;
};

// On failure there is nothing to free.
bool json_parse(struct json_document *document, const char *name, const void *text, size_t size,
                struct error *error);
void json_free(struct json_document *document);

// Puts "file:line: path.to.key" before the error's message.
void json_locate(const struct json_document *document, const cJSON *value, struct error *error);
#define REFUSE_AT(document, value, error, ...) \
  (error_set(error, __VA_ARGS__), json_locate(document, value, error), false)

// These respect case, and take NULL or a value of the wrong type for a missing one.
cJSON *json_get(const cJSON *object, const char *key);
const char *json_text(const cJSON *object, const char *key, const char *fallback);
double json_number(const cJSON *object, const char *key, double fallback);

// Whether `value` is a list of exactly `count` numbers, which are then in `out`.
bool json_to_numbers(const cJSON *value, double *out, int count);

// Text as for text_to_color(), or three or four numbers from 0 to 1. Alpha is dropped, and the rest
// rounded to the eight bits with which colours are shown and saved.
bool json_to_color(const cJSON *value, double rgb[3], struct error *error);

// A list of floats without the noise digits that widening them to doubles would add.
cJSON *json_rounded_floats(const float *values, int count);

// An object with the key "type".
cJSON *json_message(const char *type);

// Takes over the value, in place of any that the key had.
void json_put(cJSON *object, const char *key, cJSON *value);

// The object under `key`, which is made if there is none.
cJSON *json_branch(cJSON *object, const char *key);

// Puts the message into the object under its "type", in place of any other there, and at the end.
void json_keep_by_type(cJSON *object, cJSON *message);

// Appends compact text.
void json_print(const cJSON *value, struct bytes *out);

// A short rendering of a value, for error messages.
struct json_excerpt {
  char text[64];
};
struct json_excerpt json_excerpt(const cJSON *value);
