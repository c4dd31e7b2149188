#include "server/inputs/osc_methods.h"

#include "protocol/support/choices.h"
#include "protocol/support/text.h"

#include <stdio.h>
#include <string.h>

const struct osc_method osc_methods[] = {
    {"impulse", "impulse", "point:3 | radius strength", "A push at a point"},
    {"impulse_ray", "impulse", "origin:3 direction:3 | radius strength", "A push along a ray",
     .alias = "impulse/ray"},
    {"press", "press", "id:i point:3 | radius strength", "A press at a point, until its release"},
    {"press_ray", "press", "id:i origin:3 direction:3 | radius strength", "A press along a ray",
     .alias = "press/ray"},
    {"release", "release", "| id:i", "Ends a press, or all of them"},
    {"drag", "drag", "point:3 velocity:3 | radius color:r", "A stir at a point"},
    {"drag_ray", "drag", "origin:3 direction:3 velocity:3 | radius color:r", "A stir along a ray",
     .alias = "drag/ray"},
    {"spray", "spray", "origin:3 direction:3 | angle color:r flow stencil:s", "Paint along a ray"},
    {"medium", "medium", "point:3 | radius speed damping",
     "Changes how waves travel round a point"},
    {"undo", "undo", "", "Takes back the last stroke"},
    {"scene", "scene", "name:s | fade", "Changes scene", "scene", "scenes"},
    {"preset", "preset", "name:s | fade", "Applies a preset", .choices = "presets"},
    {"save_preset", "save_preset", "name:s | fade", "Saves the present values as a preset"},
    {"delete_preset", "delete_preset", "name:s", "Deletes a saved preset"},
    {"pause", "pause", "", "Holds the simulation"},
    {"resume", "resume", "", "Lets it go on"},
    {"reset", "reset", "", "Starts the scene afresh"},
    {"blackout", "blackout", "| on:T fade", "Fades all pictures to black, or back", "blackout"},
    {"lock", "lock", "| on:T", "Locks guests out, or lets them play", "locked"},
    {"playlist", "playlist", "| on:T", "Runs or holds the playlist", "playing"},
    {"head", "head", "position:3", "Moves the room's eye"},
    {0},
};

// Start it as zero, but for `rest`.
struct field {
  const char *rest;
  char name[16], kind;
  bool optional;
};

static bool next_field(struct field *field) {
  const char *at = field->rest + strspn(field->rest, " ");
  field->optional |= *at == '|';
  at += strspn(at, "| ");
  int length = (int)strcspn(at, ": ");
  snprintf(field->name, sizeof field->name, "%.*s", length, at);
  field->kind = *(at[length] == ':' ? at + length + 1 : "f");
  field->rest = at + strcspn(at, " ");
  return length > 0;
}

struct osc_types osc_method_types(const struct osc_method *method) {
  struct osc_types types = {""};
  struct field field = {method->arguments};
  for (size_t used = 0; next_field(&field) && !field.optional; used = strlen(types.text))
    snprintf(types.text + used, sizeof types.text - used, field.kind == '3' ? "fff" : "%c",
             field.kind);
  if (!types.text[0])
    types.text[0] = field.kind == 'T' ? 'T' : 'I';
  return types;
}

const struct osc_method *osc_method_find(const char *address) {
  if (strncmp(address, OSC_ROOT "/", sizeof OSC_ROOT) != 0)
    return NULL;
  const char *name = address + sizeof OSC_ROOT;
  for (const struct osc_method *method = osc_methods; method->address; method++)
    if (!strcmp(method->address, name) || (method->alias && !strcmp(method->alias, name)))
      return method;
  return NULL;
}

static cJSON *take_numbers(const cJSON **argument, int count) {
  cJSON *list = cJSON_CreateArray();
  for (; count && *argument; count--, *argument = (*argument)->next)
    cJSON_AddItemToArray(list, cJSON_Duplicate(*argument, true));
  return list;
}

// A colour of numbers takes a fourth if there is one.
static cJSON *take_value(char kind, const cJSON **argument) {
  const cJSON *first = *argument;
  if (kind == '3')
    return take_numbers(argument, 3);
  int numbers = 0;
  for (const cJSON *at = first; kind == 'r' && numbers < 4 && cJSON_IsNumber(at); at = at->next)
    numbers++;
  if (numbers)
    return take_numbers(argument, numbers);
  *argument = first->next;
  return cJSON_Duplicate(first, true);
}

// The event's own checks then judge the types and ranges.
static bool fill_event(const struct osc_method *method, const cJSON *argument, cJSON *event,
                       struct error *error) {
  bool complete = true;
  for (struct field field = {method->arguments}; next_field(&field);) {
    bool in_ray = !strcmp(field.name, "origin") || !strcmp(field.name, "direction");
    complete &= field.optional || argument;
    if (argument)
      json_put(in_ray ? json_branch(event, "ray") : event, field.name,
               take_value(field.kind, &argument));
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

static bool refuse_address(const char *address, struct error *error) {
  if (strncmp(address, OSC_ROOT "/", sizeof OSC_ROOT) != 0)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "unknown address; all start with " OSC_ROOT "/");
  struct choices choices = {.given = address + sizeof OSC_ROOT};
  for (const struct osc_method *method = osc_methods; method->address; method++)
    choices_add(&choices, method->address);
  choices_add(&choices, "set/GROUP/PARAMETER");
  return REFUSE_CHOICE(&choices, "address", error);
}

static bool build_event(const char *address, const cJSON *arguments, cJSON **event,
                        struct error *error) {
  bool fades = !strncmp(address, OSC_FADE, strlen(OSC_FADE));
  if (fades || !strncmp(address, OSC_SET, strlen(OSC_SET)))
    return fill_setting(address + strlen(fades ? OSC_FADE : OSC_SET), arguments, fades,
                        *event = json_message("set"), error);
  const struct osc_method *method = osc_method_find(address);
  if (!method)
    return refuse_address(address, error);
  const cJSON *first = arguments->child;
  bool is_button = osc_method_types(method).text[0] == 'I';
  bool is_zero = first && cJSON_IsNumber(first) && first->valuedouble == 0;
  if (is_button && (cJSON_IsFalse(first) || (is_zero && !method->arguments[0])))
    return true;
  return fill_event(method, is_button && cJSON_IsTrue(first) ? NULL : first,
                    *event = json_message(method->type), error);
}

bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error) {
  *event = NULL;
  if (build_event(address, arguments, event, error))
    return true;
  cJSON_Delete(*event);
  *event = NULL;
  return false;
}
