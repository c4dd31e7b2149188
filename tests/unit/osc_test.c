#include "protocol/events/event.h"
#include "server/devices/osc_methods.h"
#include "server/devices/osc_packet.h"
#include "server/devices/osc_pattern.h"
#include "sim/params/param.h"
#include "tests/support/testing.h"

#include <regex.h>
#include <stdio.h>

static struct error error;

TEST(patterns_match_as_the_specification_says) {
  static const struct {
    const char *pattern, *address;
    bool matches;
  } cases[] = {
      {"/a/*", "/a/bc", true},    {"/*", "/a/bc", false},     {"/a?bc", "/a/bc", false},
      {"/[a-c]x", "/bx", true},   {"/[!a-c]x", "/bx", false}, {"/a[!x]b", "/a/b", false},
      {"/[a-]", "/-", true},      {"/[a!]", "/!", true},      {"/[]", "/a", false},
      {"/{a,ab}c", "/abc", true}, {"/{,x}a", "/a", true},     {"/{a,b}", "/ab", false},
      {"//c", "/a/b/c", true},    {"//c", "/c", true},        {"//c", "/a/bc", false},
      {"/a//c", "/ab/c", false},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_ok(osc_pattern_check(cases[i].pattern, &error));
    require(osc_pattern_matches(cases[i].pattern, cases[i].address) == cases[i].matches, "%s on %s",
            cases[i].pattern, cases[i].address);
  }
  assert_refused(osc_pattern_check("/a[b/c]", &error), ERROR_BAD_VALUE, "[ at byte 3");
  assert_refused(osc_pattern_check("/{a,b", &error), ERROR_BAD_VALUE, "not closed");
}

static unsigned draw(unsigned *seed, size_t count) {
  return (unsigned)((size_t)rand_r(seed) % count);
}

TEST(patterns_agree_with_regular_expressions) {
  static const char *const tokens[][2] = {{"a", "a"},
                                          {"b", "b"},
                                          {"*", "[^/]*"},
                                          {"?", "[^/]"},
                                          {"[!a]", "[^a/]"},
                                          {"[a-b]", "[ab]"},
                                          {"{a,ab,}", "(a|ab)?"},
                                          {"/a", "/a"},
                                          {"/*", "/[^/]*"},
                                          {"//b", "(/[^/]*)*/b"}};
  unsigned seed = 1, matched = 0;
  for (int round = 0; round < 1000; round++) {
    struct bytes pattern = {0}, expression = {0};
    bytes_print(&expression, "^");
    for (unsigned i = 0, count = 1 + draw(&seed, 5); i < count; i++) {
      const char *const *token = tokens[draw(&seed, COUNT_OF(tokens))];
      bytes_print(&pattern, "%s", token[0]);
      bytes_print(&expression, "%s", token[1]);
    }
    bytes_print(&expression, "$");
    regex_t compiled;
    assert_int_equal(regcomp(&compiled, (char *)expression.data, REG_EXTENDED | REG_NOSUB), 0);
    for (int k = 0; k < 50; k++) {
      char address[8] = "";
      for (unsigned i = 0, count = draw(&seed, sizeof address); i < count; i++)
        address[i] = "ab/"[draw(&seed, 3)];
      bool expected = !regexec(&compiled, address, 0, NULL, 0);
      require(osc_pattern_matches((char *)pattern.data, address) == expected, "%s on %s",
              pattern.data, address);
      matched += expected;
    }
    regfree(&compiled);
    bytes_free(&pattern);
    bytes_free(&expression);
  }
  assert_between(matched, 1000, 49000);
}

// A matcher that backtracks would not finish this.
TEST(a_pattern_of_many_stars_ends) {
  char pattern[OSC_ADDRESS_CAPACITY + 1] = "", address[OSC_ADDRESS_CAPACITY] = "";
  memset(address, 'a', sizeof address - 1);
  for (int i = 0; i < OSC_ADDRESS_CAPACITY - 1; i++)
    pattern[i] = "a*"[i % 2];
  assert_true(osc_pattern_matches(pattern, address));
  pattern[OSC_ADDRESS_CAPACITY - 2] = 'b';
  assert_false(osc_pattern_matches(pattern, address));
  pattern[OSC_ADDRESS_CAPACITY - 1] = '*';
  assert_refused(osc_pattern_check(pattern, &error), ERROR_TOO_LARGE, "255 bytes");
}

static bool parse(const char *address, const cJSON *arguments, struct event *event) {
  cJSON *json;
  bool ok = osc_to_event(address, arguments, &json, &error) &&
            event_parse(json, ROLE_OPERATOR, event, &error);
  cJSON_Delete(json);
  return ok;
}

static struct event event_of(const char *address, const char *text) {
  cJSON *arguments = cJSON_Parse(text);
  struct event event;
  assert_ok(parse(address, arguments, &event));
  cJSON_Delete(arguments);
  return event;
}

static void keep_event(void *context, const char *address, const cJSON *arguments) {
  assert_ok(parse(address, arguments, context));
}

TEST(a_touch_takes_a_colour_in_each_form) {
  static const char packet[] =
      "/fieldcast/spray\0\0\0\0,iiiiiiiri\0\0"
      "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0\7\xff\x33\0\x80\0\0\0\1";
  struct event events[4] = {
      event_of("/fieldcast/spray", "[0,0,0, 0,0,1, 7, \"FF330080\", 1]"),
      event_of("/fieldcast/spray", "[0,0,0, 0,0,1, 7, 1,0.2,0,0.5, 1]"),
      event_of("/fieldcast/drag", "[0,0,0, 0,0,1, 7, 1,0.2,0]"),
  };
  assert_ok(osc_packet_read(packet, sizeof packet - 1, keep_event, &events[3], &error));
  for (size_t i = 0; i < COUNT_OF(events); i++) {
    assert_memory_equal(events[i].color.value, ((float[]){1, 0.2f, 0}), sizeof(float[3]));
    assert_near(events[i].flow.value, events[i].type == EVENT_SPRAY, 0);
  }
}

TEST(a_colour_parameter_takes_each_form_as_typed) {
  static const struct param color = {"color", 0, PARAM_COLOR};
  static const char *const good[] = {"#336699",   "336699",      "33669900",
                                     "#336699Ff", "0.2,0.4,0.6", "[0.2,0.4,0.6,1]"};
  static const char *const bad[] = {"#3366990", "#369", "51,102,153", "0,0", "0,0,0,2",
                                    "##336699", ""};
  for (size_t i = 0; i < COUNT_OF(good); i++) {
    double rgb[3];
    cJSON *json = param_text_to_json(&color, good[i]);
    assert_ok(param_read(&color, rgb, json, NULL, &error));
    assert_memory_equal(rgb, ((double[]){0.2, 0.4, 0.6}), sizeof rgb);
    cJSON_Delete(json);
  }
  for (size_t i = 0; i < COUNT_OF(bad); i++) {
    cJSON *json = param_text_to_json(&color, bad[i]);
    assert_refused(param_read(&color, (double[3]){0}, json, NULL, &error), ERROR_BAD_VALUE,
                   "#rrggbb");
    cJSON_Delete(json);
  }
}

TEST(every_address_takes_the_types_that_it_lists) {
  for (const struct osc_method *method = osc_methods(); method->row; method++) {
    cJSON *arguments = cJSON_CreateArray();
    struct osc_types types = osc_method_types(method);
    for (const char *type = types.text; *type; type++)
      cJSON_AddItemToArray(arguments, *type == 's'          ? cJSON_CreateString("a")
                                      : strchr("TI", *type) ? cJSON_CreateTrue()
                                                            : cJSON_CreateNumber(1));
    const char *names[] = {method->address, method->alias};
    for (size_t i = 0; i < COUNT_OF(names) && names[i][0]; i++) {
      char address[64];
      snprintf(address, sizeof address, OSC_ROOT "/%s", names[i]);
      struct event event = {0};
      assert_ok(parse(address, arguments, &event));
      assert_string_equal(event_name(event.type), method->row->name);
    }
    cJSON_Delete(arguments);
  }
  assert_true(event_of("/fieldcast/release", "[0]").id != 0);
  assert_true(event_of("/fieldcast/release", "[true]").id == 0);
}
