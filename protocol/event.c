#include "protocol/event.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

static const struct {
  const char *name;
  enum role role;
} types[] = {
#define X(constant, name, role) {name, role},
    EVENT_TYPES(X)
#undef X
};

enum field_kind { NUMBER, SWITCH, OPPOSITE_SWITCH, VECTOR, COLOR, TEXT, IDENTITY, RAY, ANYTHING };

struct field {
  const char *name;
  size_t offset, size;
  enum field_kind kind;
  unsigned allowed_in, required_in;
  double low, high;
};

#define MEMBER(name, member) name, offsetof(struct event, member), sizeof((struct event *)0)->member
#define FIELD(member) MEMBER(#member, member)
#define IN(type) (1u << EVENT_##type)
#define PLACED (IN(IMPULSE) | IN(PRESS) | IN(DRAG) | IN(MEDIUM))
#define NAMED (IN(SCENE) | IN(PRESET) | IN(SAVE_PRESET) | IN(DELETE_PRESET))
#define FAR 1e7

static const struct field fields[] = {
    {FIELD(point), VECTOR, PLACED, 0, -FAR, FAR},
    {MEMBER("ray", origin), RAY, PLACED | IN(SPRAY), IN(SPRAY), -FAR, FAR},
    {FIELD(radius), NUMBER, PLACED, 0, 1e-6, 1e4},
    {FIELD(strength), NUMBER, PLACED, 0, -1e3, 1e3},
    {FIELD(size), NUMBER, PLACED, 0, 0.1, 10},
    {FIELD(pressure), NUMBER, PLACED | IN(SPRAY), 0, 0, 1},
    {FIELD(id), IDENTITY, PLACED | IN(RELEASE) | IN(SPRAY), IN(PRESS)},
    {FIELD(velocity), VECTOR, IN(DRAG), IN(DRAG), -1e4, 1e4},
    {FIELD(color), COLOR, PLACED | IN(SPRAY)},
    {FIELD(angle), NUMBER, IN(SPRAY), 0, 0.01, 170},
    {FIELD(flow), NUMBER, IN(SPRAY), 0, 0, 1},
    {FIELD(stencil), TEXT, IN(SPRAY)},
    {FIELD(erase), SWITCH, IN(SPRAY)},
    {FIELD(speed), NUMBER, IN(MEDIUM), 0, 0, 1},
    {FIELD(damping), NUMBER, IN(MEDIUM), 0, 0, 1},
    {FIELD(path), TEXT, IN(SET), IN(SET)},
    {"value", offsetof(struct event, value), 0, ANYTHING, IN(SET), IN(SET)},
    {FIELD(fade), NUMBER, IN(SET) | IN(SCENE) | IN(PRESET) | IN(SAVE_PRESET) | IN(BLACKOUT), 0, 0,
     86400},
    {FIELD(name), TEXT, NAMED, NAMED},
    {MEMBER("on", off), OPPOSITE_SWITCH, IN(PLAYLIST) | IN(BLACKOUT) | IN(LOCK)},
    {FIELD(position), VECTOR, IN(HEAD), IN(HEAD), -1e3, 1e3},
};

static bool read_vector(const struct field *field, const cJSON *json, double numbers[3],
                        struct error *error) {
  bool ok = json_to_numbers(json, numbers, 3);
  for (int i = 0; ok && i < 3; i++)
    ok = numbers[i] >= field->low && numbers[i] <= field->high;
  return ok || REFUSE(error, ERROR_BAD_VALUE, "expected three numbers from %g to %g, got %s",
                      field->low, field->high, json_excerpt(json).text);
}

static struct optional_vector scaled_vector(const double numbers[3], double divisor) {
  return (struct optional_vector){true,
                                  {(float)(numbers[0] / divisor), (float)(numbers[1] / divisor),
                                   (float)(numbers[2] / divisor)}};
}

static bool read_ray(const struct field *field, const cJSON *json, struct event *event,
                     struct error *error) {
  double origin[3], direction[3];
  if (!read_vector(field, json_get(json, "origin"), origin, error))
    return REFUSE_IN(error, "origin");
  if (!read_vector(field, json_get(json, "direction"), direction, error))
    return REFUSE_IN(error, "direction");
  double length = hypot(direction[0], hypot(direction[1], direction[2]));
  if (length < 1e-30)
    return REFUSE(error, ERROR_BAD_VALUE, "the direction has no length");
  event->origin = scaled_vector(origin, 1);
  event->direction = scaled_vector(direction, length);
  return true;
}

// 7 and "7" are different touches, which no sender can mind.
static bool read_identity(const cJSON *json, uint64_t *id, struct error *error) {
  if (cJSON_IsString(json))
    *id = XXH3_64bits(json->valuestring, strlen(json->valuestring)) | 1;
  else if (cJSON_IsNumber(json))
    *id = XXH3_64bits(&json->valuedouble, sizeof(double)) | 1;
  return *id || REFUSE(error, ERROR_BAD_VALUE, "expected a number or text");
}

static bool read_field(const struct field *field, const cJSON *json, struct event *event,
                       struct error *error) {
  void *member = (char *)event + field->offset;
  double numbers[3];
  switch (field->kind) {
  case NUMBER:
    *(struct optional_number *)member = (struct optional_number){true, json->valuedouble};
    return (cJSON_IsNumber(json) && json->valuedouble >= field->low &&
            json->valuedouble <= field->high) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected a number from %g to %g, got %s", field->low,
                  field->high, json_excerpt(json).text);
  case SWITCH: // controllers send 0 and 1
  case OPPOSITE_SWITCH:
    *(bool *)member = (cJSON_IsTrue(json) || (cJSON_IsNumber(json) && json->valuedouble != 0)) ==
                      (field->kind == SWITCH);
    return cJSON_IsBool(json) || cJSON_IsNumber(json) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected true or false, got %s",
                  json_excerpt(json).text);
  case VECTOR:
    if (!read_vector(field, json, numbers, error))
      return false;
    *(struct optional_vector *)member = scaled_vector(numbers, 1);
    return true;
  case COLOR:
    if (!json_to_color(json, numbers, error))
      return false;
    *(struct optional_vector *)member = scaled_vector(numbers, 1);
    return true;
  case TEXT:
    return (cJSON_IsString(json) && text_copy(member, field->size, json->valuestring)) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected text of at most %zu bytes, got %s",
                  field->size - 1, json_excerpt(json).text);
  case IDENTITY:
    return read_identity(json, member, error);
  case RAY:
    return read_ray(field, json, event, error);
  case ANYTHING:
    *(const cJSON **)member = json;
  }
  return true;
}

static bool read_type(const cJSON *json, struct event *event, struct error *error) {
  struct choices choices = {.given = json_text(json, "type", NULL)};
  if (!choices.given)
    return REFUSE(error, ERROR_MISSING_FIELD, "an event is an object with a \"type\"");
  for (event->type = 0; event->type < EVENT_TYPE_COUNT; event->type++)
    if (!strcmp(choices.given, types[event->type].name))
      return true;
  for (size_t i = 0; i < COUNT_OF(types); i++)
    choices_add(&choices, types[i].name);
  choices_explain(&choices, "event", error);
  error->code = ERROR_UNKNOWN_EVENT;
  return false;
}

bool event_parse(const cJSON *json, enum role role, struct event *event, struct error *error) {
  *event = (struct event){.role = role};
  if (!read_type(json, event, error))
    return false;
  const char *name = types[event->type].name;
  if (role < types[event->type].role)
    return REFUSE(error, ERROR_FORBIDDEN, "%s needs the %s token", name,
                  role_name(types[event->type].role));
  unsigned type = 1u << event->type;
  for (const struct field *field = fields; field < fields + COUNT_OF(fields); field++) {
    const cJSON *value = field->allowed_in & type ? json_get(json, field->name) : NULL;
    bool given =
        value && (!cJSON_IsNull(value) || field->kind == ANYTHING); // null unsets a parameter
    if (!given && field->required_in & type)
      return REFUSE(error, ERROR_MISSING_FIELD, "%s needs \"%s\"", name, field->name);
    if (given && !read_field(field, value, event, error))
      return REFUSE_IN(error, "%s.%s", name, field->name);
  }
  if (type & PLACED && !event->point.given && !event->origin.given)
    return REFUSE(error, ERROR_MISSING_FIELD, "%s needs a \"point\" or a \"ray\"", name);
  if (event->point.given && event->origin.given)
    return REFUSE(error, ERROR_BAD_VALUE, "%s takes a \"point\" or a \"ray\", not both", name);
  return true;
}

const char *event_name(enum event_type type) {
  return types[type].name;
}

bool event_is_touch(const struct event *event) {
  return types[event->type].role == ROLE_GUEST;
}
