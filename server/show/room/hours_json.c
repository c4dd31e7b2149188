// Opening hours as files, events and the operator's page have them.
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/room/hours_text.h"
#include "sim/params/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// One text, or a list of them.
static bool read_day(struct day_hours *day, const struct json_document *document, const cJSON *json,
                     struct error *error) {
  bool is_list = cJSON_IsArray(json);
  for (const cJSON *item = is_list ? json->child : json; item; item = is_list ? item->next : NULL)
    if (!expect_text(document, item, error) ||
        !(day_hours_parse(day, item->valuestring, error) || REFUSE_HERE(document, item, error)))
      return false;
  return true;
}

static bool read_week(struct opening_hours *hours, const struct json_document *document,
                      const cJSON *week, struct error *error) {
  if (!expect_object(document, week, error))
    return false;
  unsigned seen = 0, days;
  for (const cJSON *member = week->child; member; member = member->next) {
    if (!weekdays_parse(&days, member->string, error))
      return REFUSE_HERE(document, member, error);
    for (int day = 0; day < WEEK_DAYS; day++) {
      if ((days & seen) >> day & 1)
        return REFUSE_AT(document, member, error, ERROR_BAD_VALUE, "%s has hours already",
                         weekday_names[day]);
      if (days >> day & 1 && !read_day(&hours->week[day], document, member, error))
        return false;
    }
    seen |= days;
  }
  return true;
}

static bool read_date(struct calendar_date *date, const struct json_document *document,
                      const cJSON *json, struct error *error) {
  return expect_text(document, json, error) &&
         (calendar_date_parse(date, json->valuestring, error) ||
          REFUSE_HERE(document, json, error));
}

static bool read_dates(struct hours_exception *exception, const struct json_document *document,
                       const cJSON *json, struct error *error) {
  const cJSON *date = json_get(json, "date"), *from = json_get(json, "from"),
              *to = json_get(json, "to");
  if (date ? from || to : !from || !to)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "an exception has either a \"date\", or \"from\" and \"to\"");
  if (!read_date(&exception->from, document, date ? date : from, error) ||
      !read_date(&exception->to, document, date ? date : to, error))
    return false;
  if (!exception->from.year != !exception->to.year)
    return REFUSE_AT(document, to, error, ERROR_BAD_VALUE,
                     "give both dates a year, or neither for every year");
  return !exception->from.year ||
         calendar_day_number(exception->from) <= calendar_day_number(exception->to) ||
         REFUSE_AT(document, to, error, ERROR_BAD_VALUE, "it ends before it starts");
}

static bool read_exception(struct hours_exception *exception, const struct json_document *document,
                           const cJSON *json, struct error *error) {
  static const char *const keys[] = {"date", "from", "to", "days", "hours", "name", NULL};
  if (!read_members(document, json, keys, NULL, 0, error) ||
      !read_dates(exception, document, json, error))
    return false;
  const cJSON *days = json_get(json, "days"), *name = json_get(json, "name");
  if ((days && !expect_text(document, days, error)) ||
      (name && !expect_text(document, name, error)))
    return false;
  exception->weekdays = ALL_DAYS;
  if (days && !weekdays_parse(&exception->weekdays, days->valuestring, error))
    return REFUSE_HERE(document, days, error);
  if (name && !text_copy(exception->name, sizeof exception->name, name->valuestring))
    return REFUSE_AT(document, name, error, ERROR_TOO_LARGE, "a name may have at most %zu bytes",
                     sizeof exception->name - 1);
  if (!json_get(json, "hours"))
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "an exception needs \"hours\", such as \"closed\" or \"10:00-14:00\"");
  return read_day(&exception->hours, document, json_get(json, "hours"), error);
}

static bool read_exceptions(struct opening_hours *hours, const struct json_document *document,
                            const cJSON *list, struct error *error) {
  if (!cJSON_IsArray(list) || cJSON_GetArraySize(list) > EXCEPTION_LIMIT)
    return REFUSE_AT(document, list, error, ERROR_BAD_VALUE,
                     "expected a list of at most %d exceptions", EXCEPTION_LIMIT);
  for (const cJSON *item = list->child; item; item = item->next)
    if (!read_exception(&hours->exceptions[hours->exception_count++], document, item, error))
      return false;
  return true;
}

static bool read_all(struct opening_hours *hours, const struct json_document *document,
                     const cJSON *json, struct error *error) {
  static const char *const keys[] = {"week", "exceptions", "warm_up_minutes", NULL};
  if (!read_members(document, json, keys, NULL, 0, error))
    return false;
  const cJSON *week = json_get(json, "week"), *exceptions = json_get(json, "exceptions"),
              *warm_up = json_get(json, "warm_up_minutes");
  if (!week)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "hours need a \"week\", such as {\"tuesday-sunday\": \"10:00-18:00\"}");
  double minutes = warm_up ? cJSON_GetNumberValue(warm_up) : 0;
  if (minutes != floor(minutes) || minutes < 0 || minutes > WARM_UP_LIMIT)
    return REFUSE_AT(document, warm_up, error, ERROR_BAD_VALUE,
                     "expected whole minutes from 0 to %d, got %s", WARM_UP_LIMIT,
                     json_excerpt(warm_up).text);
  hours->warm_up_minutes = (int)minutes;
  return read_week(hours, document, week, error) &&
         (!exceptions || read_exceptions(hours, document, exceptions, error));
}

struct opening_hours *hours_read(const struct json_document *document, const cJSON *json,
                                 struct error *error) {
  struct opening_hours *hours = allocate(1, sizeof *hours);
  if (read_all(hours, document, json, error))
    return hours;
  free(hours);
  return NULL;
}

static cJSON *exception_to_json(const struct hours_exception *exception) {
  cJSON *json = cJSON_CreateObject();
  bool is_range = memcmp(&exception->from, &exception->to, sizeof exception->to) != 0;
  if (exception->name[0])
    cJSON_AddStringToObject(json, "name", exception->name);
  json_put(json, is_range ? "from" : "date", calendar_date_to_json(exception->from));
  if (is_range)
    json_put(json, "to", calendar_date_to_json(exception->to));
  if (exception->weekdays != ALL_DAYS)
    json_put(json, "days", weekdays_to_json(exception->weekdays));
  json_put(json, "hours", day_hours_to_json(&exception->hours));
  return json;
}

cJSON *hours_to_json(const struct opening_hours *hours) {
  if (!hours)
    return cJSON_CreateFalse();
  cJSON *json = cJSON_CreateObject(), *week = json_branch(json, "week");
  for (int day = 0; day < WEEK_DAYS; day++)
    json_put(week, weekday_names[day], day_hours_to_json(&hours->week[day]));
  cJSON *list = cJSON_AddArrayToObject(json, "exceptions");
  for (int i = 0; i < hours->exception_count; i++)
    cJSON_AddItemToArray(list, exception_to_json(&hours->exceptions[i]));
  cJSON_AddNumberToObject(json, "warm_up_minutes", hours->warm_up_minutes);
  return json;
}
