// The words in which opening hours are written, both ways. Errors have no place yet.
#pragma once

#include "server/show/room/hours.h"

extern const char *const weekday_names[WEEK_DAYS];

// "closed", or periods such as "10:00-13:00, 20:00-01:00", which are added to the day's.
bool day_hours_parse(struct day_hours *day, const char *text, struct error *error);
cJSON *day_hours_to_json(const struct day_hours *day);

// Days and ranges of days, such as "tuesday-friday, sunday", as bits.
bool weekdays_parse(unsigned *days, const char *text, struct error *error);
cJSON *weekdays_to_json(unsigned days);

// "2027-12-24", or "12-24" for every year.
bool calendar_date_parse(struct calendar_date *date, const char *text, struct error *error);
cJSON *calendar_date_to_json(struct calendar_date date);
