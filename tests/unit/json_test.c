#include "protocol/support/choices.h"
#include "protocol/support/json.h"
#include "protocol/support/text.h"
#include "tests/support/testing.h"

static struct error error;
static struct json_document document;

static bool parse(const char *text) {
  return json_parse(&document, "show.json", text, strlen(text), &error);
}

TEST(comments_and_trailing_commas_are_accepted) {
  assert_ok(parse("// top\n{\"a\": [1, 2,], /* \"b\": 1, */ \"c\": \"//kept,]\",\n}"));
  assert_string_equal(json_excerpt(document.root).text, "{\"a\":[1,2],\"c\":\"//kept,]\"}");
  json_free(&document);
}

TEST(wide_and_marked_text_reads_like_clean_text) {
  static const struct {
    const char *data;
    size_t size;
  } files[] = {
      {"\xef\xbb\xbf[\"\xc3\xa9\"]\r\n", 11},
      {"\xff\xfe[\0\"\0\xe9\0\"\0]\0", 12},
      {"\xfe\xff\0[\0\"\0\xe9\0\"\0]", 12},
      {"[\0\"\0\xe9\0\"\0]\0", 10},
  };
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    assert_ok(json_parse(&document, "f", files[i].data, files[i].size, &error));
    assert_string_equal(document.root->child->valuestring, "\u00e9");
    json_free(&document);
  }
}

TEST(faults_name_their_line_and_cause) {
  assert_refused(parse("{\r\n\"a\": 1\r\n\"b\": 2}"), ERROR_BAD_JSON, "show.json:3: expected ','");
  assert_refused(parse("{\"a\": 1e999}"), ERROR_BAD_VALUE, "1e999 is too large");
  assert_refused(parse("{\"a\": NaN}"), ERROR_BAD_JSON, "expected a value, found NaN");
  assert_refused(parse("[-inf]"), ERROR_BAD_JSON, "expected a number");
  assert_refused(parse("{\"a\": {\"b\": 1,\n\"b\": 2}}"), ERROR_BAD_JSON,
                 ":2: a.b: this key is given twice");
  assert_refused(parse("[\"caf\xe9\"]"), ERROR_BAD_JSON, "not UTF-8");
  assert_refused(parse("[\"C:\\models\"]"), ERROR_BAD_JSON, "in a path, write /");
  assert_refused(parse("[\"\\ud800\"]"), ERROR_BAD_JSON, "bad escape");
  assert_refused(parse("[1] 2"), ERROR_BAD_JSON, "nothing after");
  assert_refused(parse("[,]"), ERROR_BAD_JSON, "expected a value");
  assert_refused(parse(""), ERROR_BAD_JSON, "the text ends");
  assert_refused(parse("[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[["), ERROR_TOO_LARGE, "nested");
}

TEST(a_value_is_located_by_line_and_path) {
  assert_ok(parse("{\"a\": [1, /* \n */ 2],\n\"b\": [{}, {\n\"c\": true}]}"));
  const cJSON *value = json_get(json_get(document.root, "b")->child->next, "c");
  assert_refused(REFUSE_AT(&document, value, &error, ERROR_BAD_VALUE, "no"), ERROR_BAD_VALUE,
                 "show.json:4: b[1].c: no");
  json_free(&document);
}

TEST(only_near_misses_are_suggested) {
  struct choices near = {.given = "sepeed"}, far = {.given = "height"};
  choices_add(&near, "damping");
  choices_add(&near, "speed");
  choices_add(&far, "speed");
  assert_refused(REFUSE_CHOICE(&near, "key", &error), ERROR_UNKNOWN_NAME,
                 "did you mean \"speed\"? Allowed: damping, speed");
  assert_refused(REFUSE_CHOICE(&far, "key", &error), ERROR_UNKNOWN_NAME, "\"height\". Allowed");
}

TEST(users_text_cannot_forge_a_line_or_split_a_character) {
  error_set(&error, ERROR_BAD_VALUE, "%s", "a\nerror: b\x1b[2J\xff\u00e9");
  assert_string_equal(error.message, "a?error: b?[2J?\u00e9");
  char cut[3];
  assert_false(text_copy(cut, sizeof cut, "a\u00e9"));
  assert_string_equal(cut, "a");
}
