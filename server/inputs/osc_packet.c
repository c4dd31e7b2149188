#include "server/inputs/osc_packet.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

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
    float f;
    double d;
  } value = {0};
  if (strchr("ifhd", type)) // the argument may not be aligned
    memcpy(&value, argument, strchr("if", type) ? 4 : 8);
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
  lo_message message = size && copy[0] == '/' ? lo_message_deserialise(copy, size, NULL) : NULL;
  bool ok = message || REFUSE(error, ERROR_BAD_VALUE, "a packet is not well-formed OSC");
  cJSON *arguments = cJSON_CreateArray();
  for (int i = 0; ok && i < lo_message_get_argc(message); i++) {
    char type = lo_message_get_types(message)[i];
    ok = cJSON_AddItemToArray(arguments, argument_to_json(type, lo_message_get_argv(message)[i])) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "%.100s: argument %d, of type %c, is not a finite number, text or a boolean", copy,
                i + 1, type);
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

const struct osc_method osc_methods[] = {
    {"impulse", "impulse", "point:3 | radius strength", "A push at a point"},
    {"impulse/ray", "impulse", "origin:3 direction:3 | radius strength", "A push along a ray"},
    {"press", "press", "id point:3 | radius strength", "A press at a point, until its release"},
    {"press/ray", "press", "id origin:3 direction:3 | radius strength", "A press along a ray"},
    {"release", "release", "| id", "Ends a press, or all of them"},
    {"drag", "drag", "point:3 velocity:3 | radius color:s", "A stir at a point"},
    {"drag/ray", "drag", "origin:3 direction:3 velocity:3 | radius color:s", "A stir along a ray"},
    {"spray", "spray", "origin:3 direction:3 | angle color:s flow stencil:s", "Paint along a ray"},
    {"medium", "medium", "point:3 | radius speed damping",
     "Changes how waves travel round a point"},
    {"undo", "undo", "", "Takes back the last stroke"},
    {"scene", "scene", "name:s | fade", "Changes scene"},
    {"preset", "preset", "name:s | fade", "Applies a preset"},
    {"save_preset", "save_preset", "name:s | fade", "Saves the present values as a preset"},
    {"delete_preset", "delete_preset", "name:s", "Deletes a saved preset"},
    {"pause", "pause", "", "Holds the simulation"},
    {"resume", "resume", "", "Lets it go on"},
    {"reset", "reset", "", "Starts the scene afresh"},
    {"blackout", "blackout", "| on fade", "Fades all pictures to black, or back"},
    {"lock", "lock", "| on", "Locks guests out, or lets them play"},
    {"playlist", "playlist", "| on", "Runs or holds the playlist"},
    {"head", "head", "position:3", "Moves the room's eye"},
    {0},
};

static cJSON *take_numbers(const cJSON **argument, int count) {
  cJSON *list = cJSON_CreateArray();
  for (; count && *argument; count--, *argument = (*argument)->next)
    cJSON_AddItemToArray(list, cJSON_Duplicate(*argument, true));
  return list;
}

// The event's own checks then judge the types and ranges.
static bool fill_event(const struct osc_method *method, const cJSON *argument, cJSON *event,
                       struct error *error) {
  bool optional = false, complete = true;
  for (const char *at = method->arguments; *at; at += strspn(at, " ")) {
    char name[16];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(at, ": "), at);
    bool is_vector = !strncmp(at + strlen(name), ":3", 2),
         in_ray = !strcmp(name, "origin") || !strcmp(name, "direction");
    at += strcspn(at, " ");
    optional |= name[0] == '|';
    complete &= optional || argument;
    if (name[0] == '|' || !argument)
      continue;
    json_put(in_ray ? json_branch(event, "ray") : event, name,
             is_vector ? take_numbers(&argument, 3) : cJSON_Duplicate(argument, true));
    argument = is_vector ? argument : argument->next;
  }
  return (complete && (!argument || !method->arguments[0])) ||
         REFUSE(error, ERROR_BAD_VALUE, "it takes: %s", method->arguments);
}

// Several numbers are a vector; /fade/ has the seconds as its last argument.
static bool fill_setting(const char *path, const cJSON *arguments, bool fades, cJSON *event,
                         struct error *error) {
  char dotted[256];
  text_copy(dotted, sizeof dotted, path);
  char *slash = strrchr(dotted, '/');
  if (slash)
    *slash = '.';
  int count = cJSON_GetArraySize(arguments) - fades;
  if (count < 1)
    return REFUSE(error, ERROR_MISSING_FIELD, "it takes a value%s",
                  fades ? ", then the seconds" : "");
  const cJSON *argument = arguments->child;
  json_put(event, "path", cJSON_CreateString(dotted));
  json_put(event, "value",
           count == 1 ? cJSON_Duplicate(argument, true) : take_numbers(&argument, count));
  if (fades)
    json_put(event, "fade", cJSON_Duplicate(cJSON_GetArrayItem(arguments, count), true));
  return true;
}

static bool build_event(const char *name, const cJSON *arguments, cJSON **event,
                        struct error *error) {
  bool fades = !strncmp(name, "fade/", 5);
  if (fades || !strncmp(name, "set/", 4))
    return fill_setting(strchr(name, '/') + 1, arguments, fades, *event = json_message("set"),
                        error);
  struct choices choices = {.given = name};
  for (const struct osc_method *method = osc_methods; method->address; method++) {
    choices_add(&choices, method->address);
    if (strcmp(method->address, name) != 0)
      continue;
    const cJSON *first = arguments->child;
    bool let_go = !method->arguments[0] && first &&
                  (cJSON_IsFalse(first) || (cJSON_IsNumber(first) && first->valuedouble == 0));
    return let_go || fill_event(method, first, *event = json_message(method->type), error);
  }
  choices_add(&choices, "set/GROUP/PARAMETER");
  return REFUSE_CHOICE(&choices, "address", error);
}

bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error) {
  static const char root[] = "/fieldcast/";
  *event = NULL;
  if (strncmp(address, root, sizeof root - 1) != 0)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "unknown address; all start with %s", root);
  if (build_event(address + sizeof root - 1, arguments, event, error))
    return true;
  cJSON_Delete(*event);
  *event = NULL;
  return false;
}
