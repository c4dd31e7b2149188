#include "server/devices/osc_methods.h"

#include "protocol/support/choices.h"
#include "protocol/support/text.h"

#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static struct osc_method methods[2 * EVENT_TYPE_COUNT + 1];

static bool has_place(const struct event_row *row) {
  bool found = false;
  for (int i = 0; i < row->field_count; i++)
    found |= row->fields[i]->kind == FIELD_PLACE;
  return found;
}

static void list_methods(void) {
  struct osc_method *method = methods;
  for (enum event_type type = 0; type < EVENT_TYPE_COUNT; type++) {
    const struct event_row *row = event_row(type);
    for (int by_ray = 0; row->in_osc && by_ray <= has_place(row); by_ray++, method++) {
      *method = (struct osc_method){row, by_ray};
      snprintf(method->address, sizeof method->address, "%s%s", row->name, by_ray ? "_ray" : "");
      if (by_ray)
        snprintf(method->alias, sizeof method->alias, "%s/ray", row->name);
    }
  }
}

const struct osc_method *osc_methods(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, list_methods);
  return methods;
}

static const struct event_field *argument_of(const struct osc_method *method, int index) {
  const struct event_field *field = method->row->fields[index];
  const char *key = method->by_ray ? "ray" : "point";
  return field->kind == FIELD_PLACE ? event_field_find(key, strlen(key)) : field;
}

static const char *types_of(const struct event_field *field) {
  static const char *const types[FIELD_UNREAD + 1] = {
      [FIELD_NUMBER] = "f",        [FIELD_SWITCH] = "T",   [FIELD_OPPOSITE_SWITCH] = "T",
      [FIELD_VECTOR] = "fff",      [FIELD_COLOR] = "r",    [FIELD_TEXT] = "s",
      [FIELD_BORROWED_TEXT] = "s", [FIELD_IDENTITY] = "i", [FIELD_RAY] = "ffffff"};
  assert(types[field->kind]); // or its event cannot be in OSC
  return types[field->kind];
}

struct osc_types osc_method_types(const struct osc_method *method) {
  struct osc_types types = {""};
  for (int i = 0; i < method->row->needed_count; i++)
    strncat(types.text, types_of(argument_of(method, i)),
            sizeof types.text - strlen(types.text) - 1);
  if (!types.text[0])
    types.text[0] = method->row->osc_count && *types_of(argument_of(method, 0)) == 'T' ? 'T' : 'I';
  return types;
}

void osc_method_describe(const struct osc_method *method, struct bytes *out) {
  bytes_print(out, "%s", method->row->osc_count ? "" : "nothing");
  for (int i = 0; i < method->row->osc_count; i++) {
    const struct event_field *field = argument_of(method, i);
    const char *name = field->kind == FIELD_RAY ? "origin x y z, direction" : field->name;
    bytes_print(out, i < method->row->needed_count ? "%s%s%s" : "%s[%s%s]", i ? ", " : "", name,
                strlen(types_of(field)) > 1 ? " x y z" : "");
  }
}

const struct osc_method *osc_method_find(const char *address) {
  if (strncmp(address, OSC_ROOT "/", sizeof OSC_ROOT) != 0)
    return NULL;
  const char *name = address + sizeof OSC_ROOT;
  for (const struct osc_method *method = osc_methods(); method->row; method++)
    if (!strcmp(method->address, name) || (method->alias[0] && !strcmp(method->alias, name)))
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
static cJSON *take_value(enum field_kind kind, const cJSON **argument) {
  const cJSON *first = *argument;
  if (kind == FIELD_VECTOR)
    return take_numbers(argument, 3);
  if (kind == FIELD_RAY) {
    cJSON *ray = cJSON_CreateObject();
    json_put(ray, "origin", take_numbers(argument, 3));
    json_put(ray, "direction", take_numbers(argument, 3));
    return ray;
  }
  int numbers = 0;
  for (const cJSON *at = first; kind == FIELD_COLOR && numbers < 4 && cJSON_IsNumber(at);
       at = at->next)
    numbers++;
  if (numbers)
    return take_numbers(argument, numbers);
  *argument = first->next;
  return cJSON_Duplicate(first, true);
}

// The event's own checks then judge the types and ranges.
static bool fill_event(const struct osc_method *method, const cJSON *argument, cJSON *event,
                       struct error *error) {
  int count = 0;
  for (; argument && count < method->row->osc_count; count++) {
    const struct event_field *field = argument_of(method, count);
    json_put(event, field->name, take_value(field->kind, &argument));
  }
  if (count >= method->row->needed_count && (!argument || !method->row->osc_count))
    return true;
  struct bytes words = {0};
  osc_method_describe(method, &words);
  error_set(error, ERROR_BAD_VALUE, "it takes: %s", (char *)words.data);
  bytes_free(&words);
  return false;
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
  for (const struct osc_method *method = osc_methods(); method->row; method++)
    choices_add(&choices, method->address);
  choices_add(&choices, "set/GROUP/PARAMETER");
  return REFUSE_CHOICE(&choices, "address", error);
}

static bool build_event(const char *address, const cJSON *arguments, cJSON **event,
                        struct error *error) {
  bool fades = !strncmp(address, OSC_FADE, strlen(OSC_FADE));
  if (fades || !strncmp(address, OSC_SET, strlen(OSC_SET)))
    return fill_setting(address + strlen(fades ? OSC_FADE : OSC_SET), arguments, fades,
                        *event = json_message(event_name(EVENT_SET)), error);
  const struct osc_method *method = osc_method_find(address);
  if (!method)
    return refuse_address(address, error);
  const cJSON *first = arguments->child;
  bool is_button = osc_method_types(method).text[0] == 'I';
  bool is_zero = first && cJSON_IsNumber(first) && first->valuedouble == 0;
  if (is_button && (cJSON_IsFalse(first) || (is_zero && !method->row->osc_count)))
    return true;
  return fill_event(method, is_button && cJSON_IsTrue(first) ? NULL : first,
                    *event = json_message(method->row->name), error);
}

bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error) {
  *event = NULL;
  if (build_event(address, arguments, event, error))
    return true;
  cJSON_Delete(*event);
  *event = NULL;
  return false;
}
