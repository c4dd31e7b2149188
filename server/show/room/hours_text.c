#include "server/show/room/hours_text.h"

#include "protocol/support/choices.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *const weekday_names[WEEK_DAYS] = {"monday", "tuesday",  "wednesday", "thursday",
                                              "friday", "saturday", "sunday"};

// Each of the take functions moves `text` past what it has found, and past spaces round that.
static bool take(const char **text, const char *word) {
  *text += strspn(*text, " ");
  if (strncasecmp(*text, word, strlen(word)) != 0)
    return false;
  *text += strlen(word);
  *text += strspn(*text, " ");
  return true;
}

// Word processors turn a hyphen into a dash.
static bool take_dash(const char **text) {
  return take(text, "-") || take(text, "–");
}

static bool take_number(const char **text, size_t fewest, size_t most, int *number) {
  *text += strspn(*text, " ");
  size_t digits = strspn(*text, "0123456789");
  if (digits < fewest || digits > most)
    return false;
  for (*number = 0; digits--; ++*text)
    *number = 10 * *number + (**text - '0');
  *text += strspn(*text, " ");
  return true;
}

static bool take_time(const char **text, int *minutes) {
  int hour, minute;
  if (!take_number(text, 1, 2, &hour) || !(take(text, ":") || take(text, ".")) ||
      !take_number(text, 2, 2, &minute))
    return false;
  *minutes = 60 * hour + minute;
  return minute < 60 && *minutes <= DAY_MINUTES;
}

static bool add_period(struct day_hours *day, struct period period, struct error *error) {
  if (period.from == period.to)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "a period cannot end when it starts; the whole day is 00:00-24:00");
  if (day->count == PERIOD_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "a day may have at most %d periods", PERIOD_LIMIT);
  period.to += period.to < period.from ? DAY_MINUTES : 0;
  int at = day->count++;
  for (; at && day->periods[at - 1].from > period.from; at--)
    day->periods[at] = day->periods[at - 1];
  day->periods[at] = period;
  return true;
}

bool day_hours_parse(struct day_hours *day, const char *text, struct error *error) {
  const char *rest = text;
  bool ok = true;
  if (!take(&rest, "closed")) {
    do {
      struct period period;
      ok = take_time(&rest, &period.from) && period.from < DAY_MINUTES && take_dash(&rest) &&
           take_time(&rest, &period.to);
      if (ok && !add_period(day, period, error))
        return false;
    } while (ok && take(&rest, ","));
  }
  return (ok && !rest[0]) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "expected \"closed\", or times on the 24-hour clock such as \"10:00-18:00\" or "
                "\"10:00-13:00, 20:00-01:00\", got %s",
                json_excerpt(&(cJSON){.type = cJSON_String, .valuestring = (char *)text}).text);
}

static cJSON *text_to_json(struct bytes *text, const char *if_empty) {
  cJSON *json = cJSON_CreateString(text->size ? (char *)text->data : if_empty);
  bytes_free(text);
  return json;
}

cJSON *day_hours_to_json(const struct day_hours *day) {
  struct bytes text = {0};
  for (int i = 0; i < day->count; i++) {
    int from = day->periods[i].from, to = day->periods[i].to;
    to -= to > DAY_MINUTES ? DAY_MINUTES : 0;
    bytes_print(&text, "%s%02d:%02d-%02d:%02d", i ? ", " : "", from / 60, from % 60, to / 60,
                to % 60);
  }
  return text_to_json(&text, "closed");
}

static bool take_weekday(const char **text, int *day, struct error *error) {
  char word[32];
  *text += strspn(*text, " ");
  snprintf(word, sizeof word, "%.*s", (int)strcspn(*text, " ,-"), *text);
  struct choices choices = {.given = word};
  for (*day = 0; *day < WEEK_DAYS; ++*day) {
    const char *name = weekday_names[*day], *rest = *text;
    if (take(&rest, name) && !isalpha((unsigned char)(*text)[strlen(name)])) {
      *text = rest;
      return true;
    }
    choices_add(&choices, name);
  }
  return REFUSE_CHOICE(&choices, "day", error);
}

bool weekdays_parse(unsigned *days, const char *text, struct error *error) {
  *days = 0;
  do {
    int day, last;
    if (!take_weekday(&text, &day, error))
      return false;
    last = day;
    if (take_dash(&text) && !take_weekday(&text, &last, error))
      return false;
    for (*days |= 1u << last; day != last; day = (day + 1) % WEEK_DAYS)
      *days |= 1u << day;
  } while (take(&text, ","));
  return !text[0] ||
         REFUSE(error, ERROR_BAD_VALUE, "expected days such as \"tuesday-friday, sunday\"");
}

cJSON *weekdays_to_json(unsigned days) {
  struct bytes text = {0};
  for (int day = 0; day < WEEK_DAYS; day++)
    if (days >> day & 1)
      bytes_print(&text, "%s%s", text.size ? ", " : "", weekday_names[day]);
  return text_to_json(&text, "");
}

// Only the year's first order is taken, since 03-04-2027 means two different days.
bool calendar_date_parse(struct calendar_date *date, const char *text, struct error *error) {
  *date = (struct calendar_date){0};
  bool has_year = take_number(&text, 4, 4, &date->year);
  if ((has_year && (date->year < 1970 || !take_dash(&text))) ||
      !take_number(&text, 2, 2, &date->month) || !take_dash(&text) ||
      !take_number(&text, 2, 2, &date->day) || text[0])
    return REFUSE(error, ERROR_BAD_VALUE,
                  "expected a date such as \"2027-12-24\", or \"12-24\" for every year");
  struct calendar_date next_month = {date->year, date->month + 1, 1};
  return (date->month >= 1 && date->month <= 12 && date->day >= 1 &&
          calendar_day_number(*date) < calendar_day_number(next_month)) ||
         REFUSE(error, ERROR_BAD_VALUE, "there is no day %d in month %d", date->day, date->month);
}

cJSON *calendar_date_to_json(struct calendar_date date) {
  struct bytes text = {0};
  if (date.year)
    bytes_print(&text, "%04d-", date.year);
  bytes_print(&text, "%02d-%02d", date.month, date.day);
  return text_to_json(&text, "");
}
