#include "protocol/events/event.h"

#include "protocol/events/event_rows.h"
#include "protocol/support/choices.h"

#include <string.h>

enum event_type event_find(const char *name) {
  enum event_type type = 0;
  while (type < EVENT_TYPE_COUNT && strcmp(name, event_name(type)) != 0)
    type++;
  return type;
}

bool event_check_role(enum event_type type, enum role role, struct error *error) {
  const struct event_row *row = event_row(type);
  return role >= row->role ||
         REFUSE(error, ERROR_FORBIDDEN, "%s needs the %s token", row->name, role_name(row->role));
}

static bool read_type(const cJSON *json, struct event *event, struct error *error) {
  struct choices choices = {.given = json_text(json, "type", NULL)};
  if (!choices.given)
    return REFUSE(error, ERROR_MISSING_FIELD, "an event is an object with a \"type\"");
  event->type = event_find(choices.given);
  if (event->type < EVENT_TYPE_COUNT && event_receiver(event->type) != TO_CONNECTION)
    return true;
  for (enum event_type type = 0; type < EVENT_TYPE_COUNT; type++)
    if (event_receiver(type) != TO_CONNECTION)
      choices_add(&choices, event_name(type));
  choices_explain(&choices, "event", error);
  error->code = ERROR_UNKNOWN_EVENT;
  return false;
}

static bool read_field(const struct event_field *field, bool needed, const cJSON *json,
                       struct event *event, struct error *error) {
  const char *name = event_name(event->type);
  const cJSON *value = json_get(json, field->name);
  bool given = value && (!cJSON_IsNull(value) || field->kind == FIELD_ANYTHING);
  if (!given)
    return !needed || REFUSE(error, ERROR_MISSING_FIELD, "%s needs \"%s\"", name, field->name);
  return event_field_read(field, value, event, error) ||
         REFUSE_IN(error, "%s.%s", name, field->name);
}

static bool read_place(const cJSON *json, struct event *event, struct error *error) {
  const char *name = event_name(event->type);
  if (!read_field(event_field_find("point", strlen("point")), false, json, event, error) ||
      !read_field(event_field_find("ray", strlen("ray")), false, json, event, error))
    return false;
  if (!event->point.given && !event->origin.given)
    return REFUSE(error, ERROR_MISSING_FIELD, "%s needs a \"point\" or a \"ray\"", name);
  return !event->point.given || !event->origin.given ||
         REFUSE(error, ERROR_BAD_VALUE, "%s takes a \"point\" or a \"ray\", not both", name);
}

bool event_parse(const cJSON *json, enum role role, struct event *event, struct error *error) {
  *event = (struct event){.role = role};
  if (!read_type(json, event, error) || !event_check_role(event->type, role, error))
    return false;
  const struct event_row *row = event_row(event->type);
  bool ok = true;
  for (int i = 0; ok && i < row->field_count; i++)
    ok = row->fields[i]->kind == FIELD_PLACE
             ? read_place(json, event, error)
             : read_field(row->fields[i], i < row->needed_count, json, event, error);
  return ok;
}

const char *event_name(enum event_type type) {
  return event_row(type)->name;
}

enum event_receiver event_receiver(enum event_type type) {
  return event_row(type)->receiver;
}
