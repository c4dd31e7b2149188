#include "protocol/events/event_rows.h"
#include "tests/support/scenes.h"

static struct error error;
static struct event event;

static bool parse(enum role role, const char *text) {
  struct json_document document;
  bool ok = json_parse(&document, NULL, text, strlen(text), &error) &&
            event_parse(document.root, role, &event, &error);
  json_free(&document);
  return ok;
}

TEST(fields_are_read_and_unknown_ones_ignored) {
  assert_ok(
      parse(ROLE_GUEST, JSON({"type": "spray", "ray": {"origin": [1, 2, 3], "direction": [0, 3e-20, -4e-20]}, "color": "#FF8000", "flow": 0, "later": [{}]})));
  assert_near(event.direction.value[1], 0.6, 1e-6);
  assert_near(event.direction.value[2], -0.8, 1e-6);
  assert_near(event.color.value[1], 128.0 / 255, 1e-6);
  assert_near(number_or(event.flow, 1), 0, 0);
  assert_near(number_or(event.angle, 20), 20, 0);
}

TEST(each_fault_has_its_code) {
  static const struct {
    const char *text;
    enum error_code code;
    const char *words;
  } cases[] = {
      {JSON([1]), ERROR_MISSING_FIELD, "\"type\""},
       {JSON({"Type": "pause"}), ERROR_MISSING_FIELD, "\"type\""},
        {JSON({"type": "impluse"}), ERROR_UNKNOWN_EVENT, "did you mean \"impulse\""},
         {JSON({"type": "impulse"}), ERROR_MISSING_FIELD, "\"point\" or a \"ray\""},
          {JSON({"type": "impulse", "point": [0, 0]}), ERROR_BAD_VALUE,
                 "impulse.point: expected three"},
           {JSON({"type": "impulse", "point": [0, 0, 1e300]}), ERROR_BAD_VALUE, "impulse.point"},
            {JSON({"type": "impulse", "point": [0, 0, 1e999]}), ERROR_BAD_VALUE, "too large"},
             {JSON({"type": "impulse", "point": [0, 0, null]}), ERROR_BAD_VALUE, "impulse.point"},
              {JSON({"type": "impulse", "point": [0, 0, 0], "radius": 0}), ERROR_BAD_VALUE,
                     "impulse.radius"},
               {JSON({"type": "impulse", "point": [0, 0, 0], "strength": "1"}), ERROR_BAD_VALUE,
                      "impulse.strength"},
                {JSON({"type": "impulse", "ray": {"origin": [0, 0, 0], "direction": [0, 0, 0]}}),
                       ERROR_BAD_VALUE, "no length"},
                      {JSON({"type": "impulse", "ray": 4}), ERROR_BAD_VALUE, "impulse.ray: origin"},
                       {JSON({"type": "press", "point": [0, 0, 0]}), ERROR_MISSING_FIELD, "\"id\""},
                        {JSON({"type": "drag", "point": [0, 0, 0], "velocity": [0, 0, 0], "color": "red"}),
                               ERROR_BAD_VALUE, "#rrggbb"},
                              {JSON({"type": "set", "path": "a.b"}), ERROR_MISSING_FIELD,
                                    "\"value\""},
                        };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(parse(ROLE_OPERATOR, cases[i].text), cases[i].code, cases[i].words);
}

TEST(each_role_reaches_only_its_own_events) {
  assert_refused(parse(ROLE_VIEWER, JSON({"type": "impulse", "point": [0, 0, 0]})), ERROR_FORBIDDEN,
                       "guest");
  assert_ok(parse(ROLE_GUEST, JSON({"type": "impulse", "point": [0, 0, 0]})));
  assert_refused(parse(ROLE_GUEST, JSON({"type": "pause"})), ERROR_FORBIDDEN, "operator");
  assert_ok(parse(ROLE_OPERATOR, JSON({"type": "pause"})));
}

static const char *sample_of(const struct event_field *field) {
  static const char *const samples[FIELD_UNREAD + 1] = {
      [FIELD_NUMBER] = "1",
      [FIELD_SWITCH] = "true",
      [FIELD_OPPOSITE_SWITCH] = "true",
      [FIELD_VECTOR] = "[0, 1, 0]",
      [FIELD_COLOR] = "\"#102030\"",
      [FIELD_TEXT] = "\"a\"",
      [FIELD_BORROWED_TEXT] = "\"a\"",
      [FIELD_IDENTITY] = "1",
      [FIELD_RAY] = "{\"origin\": [0, 0, 0], \"direction\": [1, 0, 0]}",
      [FIELD_PLACE] = "[0, 1, 0]",
      [FIELD_ANYTHING] = "1"};
  return samples[field->kind];
}

// With all of its fields, but for the one at `left_out`.
static bool parse_row(const struct event_row *row, enum role role, int left_out) {
  struct bytes text = {0};
  bytes_print(&text, "{\"type\": \"%s\"", row->name);
  for (int i = 0; i < row->field_count; i++)
    if (i != left_out && sample_of(row->fields[i]))
      bytes_print(&text, ", \"%s\": %s",
                  row->fields[i]->kind == FIELD_PLACE ? "point" : row->fields[i]->name,
                  sample_of(row->fields[i]));
  bytes_print(&text, "}");
  bool ok = parse(role, (char *)text.data);
  bytes_free(&text);
  return ok;
}

TEST(every_row_of_the_table_is_obeyed) {
  for (enum event_type type = 0; type < EVENT_TYPE_COUNT; type++) {
    const struct event_row *row = event_row(type);
    assert_int_equal(event_find(row->name), type);
    if (row->receiver == TO_CONNECTION) {
      assert_refused(parse_row(row, ROLE_OPERATOR, -1), ERROR_UNKNOWN_EVENT, row->name);
      continue;
    }
    assert_ok(parse_row(row, row->role, -1));
    assert_refused(parse_row(row, row->role - 1, -1), ERROR_FORBIDDEN, row->name);
    for (int i = 0; i < row->needed_count; i++)
      assert_refused(parse_row(row, row->role, i), ERROR_MISSING_FIELD, row->name);
    for (int i = row->needed_count; i < row->field_count; i++)
      assert_ok(parse_row(row, row->role, i));
  }
}
