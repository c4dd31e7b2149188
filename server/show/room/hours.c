#include "server/show/room/hours.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <limits.h>

enum { DAY_SECONDS = 86400, LEAP_YEAR = 2000, LEAP_YEAR_DAYS = 366, DAYS_AHEAD = 400 };

long calendar_day_number(struct calendar_date date) {
  struct tm parts = {.tm_year = (date.year ? date.year : LEAP_YEAR) - 1900,
                     .tm_mon = date.month - 1,
                     .tm_mday = date.day};
  return timegm(&parts) / DAY_SECONDS;
}

static int sort_key(struct calendar_date date) {
  return (date.year * 100 + date.month) * 100 + date.day;
}

// A yearly range may run over New Year.
static bool covers(const struct hours_exception *exception, struct calendar_date date) {
  date.year = exception->from.year ? date.year : 0;
  int from = sort_key(exception->from), to = sort_key(exception->to), key = sort_key(date);
  return from <= to ? key >= from && key <= to : key >= from || key <= to;
}

// Lower for the one that counts: the shorter, and then the one that names its year.
static long rank(const struct hours_exception *exception) {
  long days = calendar_day_number(exception->to) - calendar_day_number(exception->from);
  return 2 * (days < 0 ? days + LEAP_YEAR_DAYS : days) + !exception->from.year;
}

static const struct day_hours *hours_of_day(const struct opening_hours *hours, long day) {
  struct tm parts;
  gmtime_r(&(time_t){day * DAY_SECONDS}, &parts);
  struct calendar_date date = {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday};
  int weekday = (parts.tm_wday + 6) % WEEK_DAYS;
  const struct day_hours *found = &hours->week[weekday];
  long best = LONG_MAX;
  for (int i = 0; i < hours->exception_count; i++) {
    const struct hours_exception *exception = &hours->exceptions[i];
    if (exception->weekdays >> weekday & 1 && covers(exception, date) && rank(exception) <= best) {
      best = rank(exception);
      found = &exception->hours;
    }
  }
  return found;
}

static long offset_at(time_t moment) {
  struct tm parts;
  return localtime_r(&moment, &parts) ? parts.tm_gmtoff : 0;
}

// The first moment at which the wall clock shows this time or a later one. mktime() would guess
// for the times round a change of the clocks.
static time_t moment_of(long day, int minutes) {
  time_t wall = day * DAY_SECONDS + 60L * minutes;
  long before = offset_at(wall - DAY_SECONDS), after = offset_at(wall + DAY_SECONDS);
  if (before == after || offset_at(wall - before) == before)
    return wall - before;
  if (offset_at(wall - after) == after)
    return wall - after;
  time_t early = wall - after, late = wall - before;
  while (late - early > 1) {
    time_t middle = early + (late - early) / 2;
    *(offset_at(middle) == before ? &early : &late) = middle;
  }
  return late;
}

// Takes the periods that have not ended, in order. False once the verdict can no longer change.
static bool add_period(struct hours_verdict *verdict, time_t start, time_t opens, time_t end,
                       time_t now) {
  assert(start <= opens && opens < end && now < end);
  if (verdict->phase == HOURS_CLOSED && start > now) {
    *verdict = (struct hours_verdict){HOURS_CLOSED, start, opens};
    return false;
  }
  if (verdict->phase == HOURS_CLOSED)
    *verdict = opens <= now ? (struct hours_verdict){HOURS_OPEN, end}
                            : (struct hours_verdict){HOURS_WARMING_UP, end, opens};
  if (start > verdict->until)
    return false;
  verdict->until = LARGER(verdict->until, end);
  return true;
}

struct hours_verdict hours_at(const struct opening_hours *hours, time_t now) {
  struct hours_verdict verdict = {HOURS_CLOSED};
  long today = (now + offset_at(now)) / DAY_SECONDS;
  for (long day = today - 2; day <= today + DAYS_AHEAD; day++) {
    // No offset and warm-up together reach back by two days.
    if (verdict.until && verdict.until < (day - 2) * DAY_SECONDS)
      return verdict;
    const struct day_hours *own = hours_of_day(hours, day);
    for (const struct period *period = own->periods; period < own->periods + own->count; period++) {
      time_t opens = moment_of(day, period->from), end = moment_of(day, period->to);
      if (end > LARGER(now, opens) &&
          !add_period(&verdict, opens - 60L * hours->warm_up_minutes, opens, end, now))
        return verdict;
    }
  }
  verdict.until = 0;
  return verdict;
}
