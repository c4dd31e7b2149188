#include "protocol/events/event_fields.h"

#include "protocol/support/text.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#define AT(member) offsetof(struct event, member), sizeof((struct event *)0)->member
#define FIELD(member) #member, #member, AT(member)
#define VALUE offsetof(struct event, value), 0, FIELD_ANYTHING
#define UNREAD(key, name) key, name, 0, 0, FIELD_UNREAD
#define FAR 1e7

const struct event_field event_fields[] = {
    {"place", "place", 0, 0, FIELD_PLACE, "Stands for a `point` or a `ray`"},
    {FIELD(point), FIELD_VECTOR, "Lands on the nearest simulated surface", -FAR, FAR},
    {"ray", "ray", AT(origin), FIELD_RAY,
     "Lands on the first object in its way, and does nothing if there is none", -FAR, FAR},
    {FIELD(radius), FIELD_NUMBER, "In metres; without it the simulation chooses", 1e-6, 1e4},
    {FIELD(strength), FIELD_NUMBER, "Without it the simulation chooses", -1e3, 1e3},
    {FIELD(size), FIELD_NUMBER, "Scales the radius that the simulation chooses", 0.1, 10},
    {FIELD(pressure), FIELD_NUMBER, "Scales the strength that the simulation chooses", 0, 1},
    {FIELD(id), FIELD_IDENTITY, "Events with the same one are one finger's stroke"},
    {"person", "id", AT(id), FIELD_IDENTITY, "Of a person"},
    {FIELD(gone), FIELD_SWITCH, "The person has left"},
    {FIELD(velocity), FIELD_VECTOR, "In metres a second", -1e4, 1e4},
    {FIELD(color), FIELD_COLOR, "Of the paint, the dye or a sketch's body"},
    {FIELD(angle), FIELD_NUMBER, "Of the spray's whole cone, in degrees", 0.01, 170},
    {FIELD(flow), FIELD_NUMBER, "The cover at the cone's centre", 0, 1},
    {FIELD(stencil), FIELD_TEXT, "The stencil to spray through"},
    {FIELD(erase), FIELD_SWITCH, "Takes paint off"},
    {FIELD(speed), FIELD_NUMBER, "Of waves there; 0 stops them", 0, 1},
    {FIELD(damping), FIELD_NUMBER, "Of waves there", 0, 1},
    {FIELD(path), FIELD_TEXT, "A parameter's, such as `ripples.speed`"},
    {"value", "value", VALUE, "As in a show file; `null` unsets a parameter that has no default"},
    {FIELD(fade), FIELD_NUMBER, "In seconds. Numbers, vectors and colours can fade", 0, 86400},
    {FIELD(name), FIELD_TEXT, "Of the scene, the preset or the pattern"},
    {"on", "on", AT(off), FIELD_OPPOSITE_SWITCH, "True where it is left out"},
    {FIELD(position), FIELD_VECTOR, "In metres", -1e3, 1e3},
    {FIELD(projector), FIELD_BORROWED_TEXT, "Its name"},
    {"closed", "closed", AT(off), FIELD_SWITCH, "Whether the shutter hides the picture"},
    {"hours", "hours", VALUE, "As in a room file; `false` for none, and `null` for the file's"},
    {FIELD(base), FIELD_BORROWED_TEXT, "The address that the guests' link starts with"},
    {"changes", "changes", VALUE,
     "Keys of a room file, merged into it as by RFC 7386: `null` removes a key"},
    {FIELD(number), FIELD_NUMBER, "The one that a projector's page shows", 1, INT32_MAX},
    {"correction", "correction", VALUE, "What is done to the projector's picture"},
    {"mark", "point", VALUE, "In `pattern`: x and y, to mark on the projector's output"},
    {"code", "code", offsetof(struct event, code), 0, FIELD_ANYTHING,
     "In `pattern`: what a camera is shown, such as `{\"kind\": \"photograph\", \"index\": 0}`"},
    {FIELD(sensor), FIELD_BORROWED_TEXT, "Its name in the room file"},
    {"placement", "placement", VALUE,
     "Any of a sensor's `position`, `heading`, `corners`, `mirrored` and `ignore`"},
    {"spot", "spot", VALUE, "Two numbers of metres on the sensor's floor or wall"},
    {"outline", "outline", offsetof(struct event, outline), 0, FIELD_ANYTHING,
     "[[x, y], …] round a creature, in any unit, with y downwards"},
    {"strokes", "strokes", offsetof(struct event, strokes), 0, FIELD_ANYTHING,
     "A sketch's colouring: a list of `{color, width, points}`, in the outline's unit"},
    {FIELD(facing), FIELD_BORROWED_TEXT, "`left` or `right`: where the creature's head is"},
    {FIELD(sketch), FIELD_NUMBER, "A sketch's `id`", 1, INT32_MAX},
    {FIELD(limit), FIELD_NUMBER, "On the number of sketches", 1, 200},
    {FIELD(time), FIELD_NUMBER, "Seconds into the recording", 0, 1e12},
    {UNREAD("protocol", "protocol"), "The version that the client speaks, 1"},
    {UNREAD("token", "token"), "It may instead come as `Authorization: Bearer` on the upgrade"},
    {UNREAD("kind", "kind"), "`viewer`, `control`, `projector`, or a word of your own"},
    {UNREAD("client_name", "name"),
     "In `hello`: the client's. A projector may give several, with commas between"},
    {UNREAD("key", "key"),
     "A projector's own secret, of 16 characters or more, by which trust is remembered"},
    {UNREAD("numbered", "numbered"),
     "A projector with a `key` asks for a number in place of a name"},
    {UNREAD("epoch", "epoch"), "Of the scene"},
    {UNREAD("whole", "whole"), "Asks for exact pictures at their whole size"},
    {UNREAD("regions", "regions"),
     "For each region, the number of the largest size that is of use, or `null` if it is not seen"},
    {UNREAD("video", "video"), "Asks for pictures as video"},
    {UNREAD("steady", "steady"),
     "Asks for fewer frames on a poor link, and never for coarser ones"},
    {UNREAD("restart", "restart"), "Asks for video to start again with key frames"},
    {UNREAD("sequence", "sequence"), "Of the frame"},
    {UNREAD("waited", "waited"), "For how many seconds the client held that frame before using it"},
    {UNREAD("sent", "sent"), "Any number, which the answer repeats"},
    {UNREAD("clock_error", "error"),
     "The most that the client's idea of the server's clock can be off, in seconds"},
    {UNREAD("needs", "needs"),
     "How far behind the server's clock it must draw to have its frames in time"},
    {UNREAD("fault", "fault"), "What keeps it from drawing, or nothing when all is well"},
    {UNREAD("drawn_rate", "rate"), "In `health`: pictures that the page draws in a second"},
    {UNREAD("drawn_level", "level"), "In `health`: how much the page draws, from 1 up"},
    {UNREAD("drawn_detail", "detail"), "The most detail that a projector can afford, up to 1"},
    {UNREAD("camera", "camera"), "The name of the camera whose picture is wanted"},
    {UNREAD("client", "client"), "The projector's `id` in the roster"},
    {UNREAD("trusted", "on"), "In `trust`: false forgets"},
    {0},
};

const struct event_field *event_field_find(const char *key, size_t length) {
  const struct event_field *field = event_fields;
  while (field->key && (strlen(field->key) != length || strncmp(field->key, key, length) != 0))
    field++;
  assert(field->key);
  return field;
}

static bool read_vector(const struct event_field *field, const cJSON *json, double numbers[3],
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

static bool read_ray(const struct event_field *field, const cJSON *json, struct event *event,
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

bool event_field_read(const struct event_field *field, const cJSON *json, struct event *event,
                      struct error *error) {
  void *member = (char *)event + field->offset;
  double numbers[3];
  switch (field->kind) {
  case FIELD_NUMBER:
    *(struct optional_number *)member = (struct optional_number){true, json->valuedouble};
    return (cJSON_IsNumber(json) && json->valuedouble >= field->low &&
            json->valuedouble <= field->high) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected a number from %g to %g, got %s", field->low,
                  field->high, json_excerpt(json).text);
  case FIELD_SWITCH: // controllers send 0 and 1
  case FIELD_OPPOSITE_SWITCH:
    *(bool *)member = (cJSON_IsTrue(json) || (cJSON_IsNumber(json) && json->valuedouble != 0)) ==
                      (field->kind == FIELD_SWITCH);
    return cJSON_IsBool(json) || cJSON_IsNumber(json) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected true or false, got %s",
                  json_excerpt(json).text);
  case FIELD_VECTOR:
    if (!read_vector(field, json, numbers, error))
      return false;
    *(struct optional_vector *)member = scaled_vector(numbers, 1);
    return true;
  case FIELD_COLOR:
    if (!json_to_color(json, numbers, error))
      return false;
    *(struct optional_vector *)member = scaled_vector(numbers, 1);
    return true;
  case FIELD_TEXT:
    return (cJSON_IsString(json) && text_copy(member, field->size, json->valuestring)) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected text of at most %zu bytes, got %s",
                  field->size - 1, json_excerpt(json).text);
  case FIELD_BORROWED_TEXT:
    *(const char **)member = cJSON_GetStringValue(json);
    return cJSON_IsString(json) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected text, got %s", json_excerpt(json).text);
  case FIELD_IDENTITY:
    event->given_id = event_is_touch(event) ? NULL : json;
    return read_identity(json, member, error);
  case FIELD_RAY:
    return read_ray(field, json, event, error);
  case FIELD_ANYTHING:
    *(const cJSON **)member = json;
    return true;
  case FIELD_PLACE:
  case FIELD_UNREAD:
    break;
  }
  abort();
}
