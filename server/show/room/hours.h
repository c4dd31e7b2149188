// Opening hours, and what they say of any moment. They have no clock of their own.
#pragma once

#include "protocol/support/json.h"

#include <time.h>

enum { PERIOD_LIMIT = 8, EXCEPTION_LIMIT = 200, WARM_UP_LIMIT = 240 };
enum { DAY_MINUTES = 1440, WEEK_DAYS = 7, ALL_DAYS = 0x7f };

// Minutes on the wall clock since the day began. `to` may lie in the next day.
struct period {
  int from, to;
};

// In the order of their starts. With none, the day is closed.
struct day_hours {
  int count;
  struct period periods[PERIOD_LIMIT];
};

struct calendar_date {
  int year; // 0 for every year
  int month, day;
};

struct hours_exception {
  struct calendar_date from, to; // both included
  unsigned weekdays;             // a bit for each on which it counts, Monday's the lowest
  struct day_hours hours;
  char name[64];
};

struct opening_hours {
  struct day_hours week[WEEK_DAYS]; // from Monday
  int warm_up_minutes;
  int exception_count;
  struct hours_exception exceptions[EXCEPTION_LIMIT];
};

// The show and the projectors run in all but the first.
enum hours_phase { HOURS_CLOSED, HOURS_WARMING_UP, HOURS_OPEN };

struct hours_verdict {
  enum hours_phase phase;
  time_t until; // when running next starts or stops; 0 if not within about a year
  time_t opens; // the next opening time, unless it is open or there is none
};

// In the process's time zone. A time that summer time skips is reached when the clocks go forward,
// and one that comes twice is reached the first time.
struct hours_verdict hours_at(const struct opening_hours *hours, time_t now);

// Days since 1970 began. A yearly date is counted in a leap year.
long calendar_day_number(struct calendar_date date);

// In hours_json.c. The caller frees the result, which is NULL on failure.
struct opening_hours *hours_read(const struct json_document *document, const cJSON *json,
                                 struct error *error);

// As a file would have them, with each day of the week by itself. Gives false for no hours.
cJSON *hours_to_json(const struct opening_hours *hours);
