#include "server/devices/osc_packet.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <assert.h>
#include <lo/lo.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUNDLE_DEPTH_LIMIT = 8 };

// NULL for a type that has no use here, and for a number that is not finite.
static cJSON *argument_to_json(char type, const void *argument) {
  union {
    int32_t i;
    int64_t h;
    uint8_t rgba[4];
    float f;
    double d;
  } value = {0};
  if (strchr("ifrhd", type)) // the argument may not be aligned
    memcpy(&value, argument, strchr("ifr", type) ? 4 : 8);
  char text[1024];
  switch (type) {
  case LO_INT32:
    return cJSON_CreateNumber(value.i);
  case LO_INT64:
    return cJSON_CreateNumber((double)value.h);
  case LO_FLOAT: // as it was typed, rather than 0.30000001
    snprintf(text, sizeof text, "%.7g", value.f);
    return isfinite(value.f) ? cJSON_CreateNumber(strtod(text, NULL)) : NULL;
  case LO_DOUBLE:
    return isfinite(value.d) ? cJSON_CreateNumber(value.d) : NULL;
  case 'r':
    snprintf(text, sizeof text, "#%02x%02x%02x%02x", value.rgba[0], value.rgba[1], value.rgba[2],
             value.rgba[3]);
    return cJSON_CreateString(text);
  case LO_NIL:
    return cJSON_CreateNull();
  case LO_STRING:
  case LO_SYMBOL:
    text_copy(text, sizeof text, argument);
    text_make_printable(text);
    return cJSON_CreateString(text);
  default:
    return strchr("TFI", type) ? cJSON_CreateBool(type != LO_FALSE) : NULL;
  }
}

static bool read_message(const void *data, size_t size, osc_handler *handle, void *context,
                         struct error *error) {
  // liblo reads a little past a malformed message, and wants its start aligned.
  char *copy = memcpy(allocate(size + 8, 1), data, size);
  // It knows no colours, but MIDI messages are four bytes too.
  size_t tags_at = (strlen(copy) / 4 + 1) * 4;
  for (char *tag = copy + tags_at; (tag = strchr(tag, 'r'));)
    *tag = LO_MIDI;
  lo_message message = size && copy[0] == '/' ? lo_message_deserialise(copy, size, NULL) : NULL;
  bool ok = message || REFUSE(error, ERROR_BAD_VALUE, "a packet is not well-formed OSC");
  cJSON *arguments = cJSON_CreateArray();
  for (int i = 0; ok && i < lo_message_get_argc(message); i++) {
    char type = ((const char *)data)[tags_at + 1 + (size_t)i];
    ok = cJSON_AddItemToArray(arguments, argument_to_json(type, lo_message_get_argv(message)[i])) ||
         REFUSE(
             error, ERROR_BAD_VALUE,
             "%.100s: argument %d, of type %c, is not a finite number, text, a colour or a boolean",
             copy, i + 1, type);
  }
  if (ok)
    handle(context, copy, arguments);
  cJSON_Delete(arguments);
  if (message)
    lo_message_free(message);
  free(copy);
  return ok;
}

static bool read_element(struct reader reader, int depth, osc_handler *handle, void *context,
                         struct error *error) {
  if (reader.size < 16 || memcmp(reader.data, "#bundle", 8) != 0)
    return read_message(reader.data, reader.size, handle, context, error);
  reader_take(&reader, 16);
  bool ok = true;
  while (reader.size) {
    size_t size = __builtin_bswap32((uint32_t)reader_number(&reader, 4));
    const uint8_t *element = reader_take(&reader, size);
    if (!element || depth == BUNDLE_DEPTH_LIMIT)
      return REFUSE(error, ERROR_BAD_VALUE, "a bundle is cut short, or nested more than %d deep",
                    BUNDLE_DEPTH_LIMIT);
    ok &= read_element((struct reader){element, size}, depth + 1, handle, context, error);
  }
  return ok;
}

bool osc_packet_read(const void *data, size_t size, osc_handler *handle, void *context,
                     struct error *error) {
  return read_element((struct reader){data, size}, 0, handle, context, error);
}

static void write_text(struct bytes *out, const char *text) {
  bytes_append(out, text, strlen(text));
  bytes_append_number(out, 0, 4 - strlen(text) % 4);
}

static void write_word(struct bytes *out, uint32_t word) {
  bytes_append_number(out, __builtin_bswap32(word), 4);
}

// By hand, since liblo has no type for colours.
void osc_message_write(const char *address, const char *types, const cJSON *values,
                       struct bytes *out) {
  char tags[16];
  assert(strlen(types) < sizeof tags - 1 && (int)strlen(types) == cJSON_GetArraySize(values));
  snprintf(tags, sizeof tags, ",%s", types);
  write_text(out, address);
  write_text(out, tags);
  for (const cJSON *value = values->child; value; value = value->next, types++) {
    union {
      float number;
      uint32_t bits;
    } real = {(float)value->valuedouble};
    if (*types == 's')
      write_text(out, value->valuestring);
    else if (*types == 'r')
      write_word(out, (uint32_t)strtoul(value->valuestring + 1, NULL, 16));
    else if (*types == 'f')
      write_word(out, real.bits);
    else
      write_word(out, cJSON_IsTrue(value) ? 1 : (uint32_t)value->valueint);
  }
}
