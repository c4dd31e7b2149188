#include "server/show/room/room_reader.h"
#include "tests/support/testing.h"

#include <stdio.h>

static bool load(struct room *room, const char *projectors, struct error *error) {
  static const char sgct[] =
      "{\"users\": [{\"pos\": {\"x\": 0, \"y\": 0, \"z\": 0}}], \"nodes\": [{\"windows\": "
      "[{\"name\": "
      "\"old\", \"viewports\": [{\"projection\": {\"type\": \"PlanarProjection\", \"fov\": "
      "{\"hfov\": 80, \"vfov\": 50}}}]}]}]}";
  char text[1024];
  scratch_file("sgct.json", sgct, strlen(sgct));
  snprintf(text, sizeof text, "{\"import\": \"sgct.json\", \"projectors\": {%s}}", projectors);
  return room_load(room, scratch_file("room.json", text, strlen(text)).text, error);
}

static bool load_address(struct room *room, const char *value, struct error *error) {
  char text[512];
  snprintf(text, sizeof text, "\"a\": {\"wall\": 2, \"pjlink\": %s}", value);
  return load(room, text, error);
}

TEST(an_address_has_the_usual_port_unless_it_names_one) {
  static const char *const cases[][2] = {{"\"10.0.0.21\"", "10.0.0.21:4352"},
                                         {"\"beamer-2.local:99\"", "beamer-2.local:99"},
                                         {"\"fd00::21\"", "[fd00::21]:4352"},
                                         {"\"[::1]:65535\"", "[::1]:65535"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct room room;
    struct error error;
    assert_ok(load_address(&room, cases[i][0], &error));
    assert_string_equal(pjlink_address_text(&room_find_projector(&room, "a")->pjlink).text,
                        cases[i][1]);
    room_free(&room);
  }
}

TEST(what_is_no_address_is_refused_and_a_password_is_not_repeated) {
  static const char *const cases[] = {"\"\"",
                                      "\":4352\"",
                                      "\"a:\"",
                                      "\"a:0\"",
                                      "\"a:65536\"",
                                      "\"a b\"",
                                      "\"http://a\"",
                                      "\"[::1\"",
                                      "\"10.0.21\"",
                                      "\"010.000.000.021\"",
                                      "\"0x7f.1\"",
                                      "\"10.0.0.256\"",
                                      "4352",
                                      "\"admin:secret@10.0.0.21\"",
                                      "{\"password\": \"secret\"}"};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct room room;
    struct error error;
    assert_refused(load_address(&room, cases[i], &error), ERROR_BAD_VALUE, "projectors.a.pjlink");
    assert_null(strstr(error.message, "secret"));
  }
}

TEST(every_kind_of_projector_takes_an_address_which_leaves_the_room_the_same) {
  struct room plain, linked;
  struct error error;
  char text[512];
  assert_ok(load(&plain, "\"flat\": {\"wall\": \"left\"}, \"statue\": {\"resolution\": [640, 480]}",
                 &error));
  snprintf(text, sizeof text,
           "\"%s\": {\"pjlink\": \"a\"}, \"flat\": {\"wall\": \"left\", \"pjlink\": \"b\"}, "
           "\"statue\": {\"resolution\": [640, 480], \"pjlink\": \"c\"}",
           plain.projectors[0].name);
  assert_ok(load(&linked, text, &error));
  assert_true(room_equal(&plain, &linked));
  for (int i = 0; i < 3; i++)
    assert_int_equal(linked.projectors[i].pjlink.host[0], 'a' + i);
  room_free(&plain);
  room_free(&linked);
}
