#include "server/power/opening.h"
#include "tests/support/testing.h"

#include <stdio.h>
#include <unistd.h>

static struct opening_hours *try_reading(const char *text, struct error *error) {
  struct json_document document;
  require(json_parse(&document, "room.json", text, strlen(text), error), "%s", error->message);
  struct opening_hours *hours = hours_read(&document, document.root, error);
  json_free(&document);
  return hours;
}

static struct opening_hours *hours_from(const char *text) {
  struct error error;
  struct opening_hours *hours = try_reading(text, &error);
  assert_ok(hours);
  return hours;
}

static void use_zone(const char *zone) {
  setenv("TZ", zone, 1);
  tzset();
}

static time_t utc(const char *text) {
  struct tm parts = {0};
  require(strptime(text, "%F %R", &parts), "%s is no time", text);
  return timegm(&parts);
}

static const char MUSEUM[] = "{\"week\": {\"Tuesday – thursday, sunday\": \"9:00 - 18.00\", "
                             "\"friday\": [\"20:00-02:30\", \"10:00-13:00\"],"
                             " \"saturday\": \"02:15-06:00, 22:00-02:30\"}, \"exceptions\": ["
                             "{\"date\": \"2027-12-27\", \"hours\": \"00:00-24:00\"},"
                             "{\"from\": \"12-24\", \"to\": \"01-02\", \"hours\": \"closed\"},"
                             "{\"from\": \"2027-07-01\", \"to\": \"2027-08-31\", \"days\": "
                             "\"sunday-monday\", \"hours\": \"12:00-23:00\"}]}";

// MUSEUM by hand: whether the day that `date` names is open so many minutes after its start.
static bool museum_is_open(const struct tm *date, int minutes) {
  int day = 100 * (date->tm_mon + 1) + date->tm_mday, weekday = date->tm_wday;
  bool is_2027 = date->tm_year == 127;
#define WITHIN(from, to) (minutes >= 60 * (from) && minutes < 60 * (to))
  if (is_2027 && day == 1227)
    return WITHIN(0, 24);
  if (day >= 1224 || day <= 102)
    return false;
  if (is_2027 && day >= 701 && day <= 831 && weekday <= 1)
    return WITHIN(12, 23);
  return weekday == 5   ? WITHIN(10, 13) || WITHIN(20, 26.5)
         : weekday == 6 ? WITHIN(2.25, 6) || WITHIN(22, 26.5)
                        : weekday != 1 && WITHIN(9, 18);
}

// The reference watches the wall clock go by, and goes by the latest time that it has shown.
TEST(a_year_in_each_zone_agrees_with_watching_the_wall_clock) {
  static const char *const zones[] = {"UTC",
                                      "Europe/Berlin",
                                      "America/New_York",
                                      "America/Santiago",
                                      "Australia/Lord_Howe",
                                      "Asia/Kathmandu",
                                      "Pacific/Kiritimati"};
  enum { STEP = 900 };
  struct opening_hours *hours = hours_from(MUSEUM);
  for (size_t z = 0; z < COUNT_OF(zones); z++) {
    use_zone(zones[z]);
    time_t latest = 0, promised = 0, end = utc("2028-01-10 00:00");
    bool was_open = false;
    int changes = 0;
    for (time_t now = utc("2026-12-30 00:00"); now < end; now += STEP) {
      struct tm local, today, yesterday;
      localtime_r(&now, &local);
      require(!z || local.tm_gmtoff, "%s is not installed (tzdata)", zones[z]);
      latest = LARGER(latest, now + local.tm_gmtoff);
      gmtime_r(&latest, &today);
      gmtime_r(&(time_t){latest - 86400}, &yesterday);
      int minutes = 60 * today.tm_hour + today.tm_min;
      bool open = museum_is_open(&today, minutes) || museum_is_open(&yesterday, minutes + 1440);
      require((open != was_open) == (now == promised), "%s at %ld", zones[z], (long)now);
      // Only now and then between changes, to save time.
      if (open != was_open || !promised || now / STEP % 7 == 0) {
        struct hours_verdict verdict = hours_at(hours, now);
        require(verdict.phase == (open ? HOURS_OPEN : HOURS_CLOSED), "%s at %ld", zones[z],
                (long)now);
        assert_true(verdict.until == promised || now >= promised);
        promised = verdict.until;
      }
      changes += open != was_open;
      was_open = open;
    }
    assert_between(changes, 700, 900);
  }
  free(hours);
}

TEST(warming_up_takes_real_minutes_and_bridges_short_gaps) {
  use_zone("Europe/Berlin"); // 02:00 becomes 03:00 on 2027-03-28, at 01:00 UTC
  struct opening_hours *hours =
      hours_from("{\"week\": {\"sunday\": \"03:10-12:00, 12:20-14:00\"}, \"warm_up_minutes\": 30}");
  static const struct {
    const char *now, *until;
    enum hours_phase phase;
  } cases[] = {{"2027-03-28 00:39", "2027-03-28 00:40", HOURS_CLOSED},
               {"2027-03-28 00:40", "2027-03-28 12:00", HOURS_WARMING_UP},
               {"2027-03-28 01:10", "2027-03-28 12:00", HOURS_OPEN},
               {"2027-03-28 10:05", "2027-03-28 12:00", HOURS_WARMING_UP},
               {"2027-03-28 12:00", "2027-04-04 00:40", HOURS_CLOSED}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct hours_verdict verdict = hours_at(hours, utc(cases[i].now));
    assert_int_equal(verdict.phase, cases[i].phase);
    assert_int_equal(verdict.until, utc(cases[i].until));
  }
  free(hours);
}

TEST(hours_that_never_change_promise_no_change) {
  use_zone("Europe/Berlin");
  struct opening_hours *always = hours_from("{\"week\": {\"monday-sunday\": \"00:00-24:00\"}}"),
                       *never = hours_from("{\"week\": {}}");
  struct hours_verdict open = hours_at(always, utc("2027-03-28 01:00")),
                       closed = hours_at(never, 0);
  assert_true(open.phase == HOURS_OPEN && !open.until && closed.phase == HOURS_CLOSED &&
              !closed.until);
  free(always);
  free(never);
}

TEST(bad_hours_are_refused_with_their_place) {
#define EXCEPTION(fields) "{\"week\": {}, \"exceptions\": [{" fields "}]}"
  static const char *const cases[][2] = {
      {"{}", "need a \"week\""},
      {"{\"week\": {\"mondy\": \"closed\"}}", "did you mean \"monday\""},
      {"{\"week\": {\"monday-friday\": \"closed\", \"friday\": \"closed\"}}", "friday has hours"},
      {"{\"week\": {\"monday\": \"10:00am-6:00pm\"}}", "room.json:1: week.monday: expected"},
      {"{\"week\": {\"monday\": \"10:00-24:01\"}}", "24-hour clock"},
      {"{\"week\": {\"monday\": \"10:60-12:00\"}}", "24-hour clock"},
      {"{\"week\": {\"monday\": \"\"}}", "24-hour clock"},
      {"{\"week\": {\"monday\": \"10:00-10:00\"}}", "cannot end when it starts"},
      {"{\"week\": {}, \"warm_up_minutes\": \"5\"}", "whole minutes"},
      {EXCEPTION("\"date\": \"2027-02-29\", \"hours\": \"closed\""), "no day 29 in month 2"},
      {EXCEPTION("\"date\": \"24-12\", \"hours\": \"closed\""), "in month 24"},
      {EXCEPTION("\"date\": \"03-04-2027\", \"hours\": \"closed\""), "exceptions[0].date"},
      {EXCEPTION("\"date\": \"12-24\""), "needs \"hours\""},
      {EXCEPTION("\"from\": \"12-24\", \"hours\": \"closed\""), "\"from\" and \"to\""},
      {EXCEPTION("\"from\": \"12-24\", \"to\": \"2028-01-02\""), "both dates a year"},
      {EXCEPTION("\"from\": \"2027-12-24\", \"to\": \"2027-01-02\""), "ends before"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct error error;
    assert_null(try_reading(cases[i][0], &error));
    require(strstr(error.message, cases[i][1]), "%s", error.message);
  }
}

static void load(struct opening *opening, const struct opening_hours *written) {
  struct error error;
  assert_ok(opening_load(opening, scratch_path("").text, written, &error));
}

static bool runs(const struct opening *opening, const char *when) {
  return opening_at(opening, utc(when)).verdict.phase != HOURS_CLOSED;
}

TEST(what_is_done_by_hand_lasts_until_the_next_change_whatever_the_clock_does) {
  use_zone("UTC");
  unlink(scratch_path("hours.json").text);
  struct opening_hours *hours = hours_from("{\"week\": {\"monday-sunday\": \"10:00-18:00\"}}");
  struct opening opening;
  load(&opening, hours);
  opening_set_by_hand(&opening, false, utc("2027-05-04 15:00"));
  opening_free(&opening);
  load(&opening, hours);
  assert_true(runs(&opening, "1970-01-01 12:00") && runs(&opening, "2027-05-05 10:00"));
  assert_false(runs(&opening, "2027-05-04 14:59") || runs(&opening, "2027-05-04 17:59"));
  assert_int_equal(opening_at(&opening, utc("2027-05-04 16:00")).verdict.opens,
                   utc("2027-05-05 10:00"));

  hours->week[1].periods[0].to = 20 * 60;
  opening_take_written(&opening, hours, utc("2027-05-04 16:00"));
  assert_false(runs(&opening, "2027-05-04 19:00"));
  opening_set_by_hand(&opening, true, utc("2027-05-04 21:00"));
  assert_true(runs(&opening, "2027-05-05 03:00") && runs(&opening, "2027-05-05 17:59"));
  assert_false(runs(&opening, "2027-05-05 18:00"));
  opening_free(&opening);
  free(hours);
}

TEST(stored_hours_of_version_1_count_until_the_file_has_others) {
  use_zone("UTC");
  struct error error;
  struct bytes fixture = {0}, saved = {0};
  assert_ok(
      file_read(source_path("tests/fixtures/state/hours-v1.json").text, 4096, &fixture, &error));
  struct path path = scratch_file("hours.json", fixture.data, fixture.size);
  struct opening_hours *written = hours_from("{\"week\": {}}");
  struct opening opening;
  load(&opening, written);
  assert_false(opening_is_edited(&opening)); // they were set for a show with no hours
  opening_free(&opening);

  load(&opening, NULL);
  assert_true(opening_at(&opening, utc("2027-03-08 20:00")).by_hand);
  assert_true(runs(&opening, "2027-03-10 09:50") && runs(&opening, "2027-07-04 12:00"));
  assert_false(runs(&opening, "2027-03-10 09:49") || runs(&opening, "2028-01-01 12:00"));
  opening_set_by_hand(&opening, true, utc("2027-03-08 20:00"));
  assert_ok(file_read(path.text, 4096, &saved, &error));
  assert_string_equal(saved.data, fixture.data);

  opening_take_written(&opening, written, utc("2027-03-10 12:00"));
  assert_false(runs(&opening, "2027-03-10 12:00"));
  opening_take_written(&opening, NULL, utc("2027-03-10 12:00"));
  assert_null(opening_hours(&opening));
  opening_free(&opening);
  free(written);
  bytes_free(&fixture);
  bytes_free(&saved);
}
