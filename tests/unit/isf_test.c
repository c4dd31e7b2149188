// The header of a user's shader, the parameters that it brings, and the words of its errors.
#include "protocol/support/shared.h"
#include "server/show/scene_flags.h"
#include "sim/engine/simulation.h"
#include "sim/isf/program.h"
#include "tests/support/scenes.h"

#include <stdio.h>

#define HEADER(...) "/*" #__VA_ARGS__ "*/ void main() {}"

static const char every_kind[] = HEADER({
  "ISFVSN" : "2.0",
  "INPUTS" : [
    {"NAME" : "gain", "TYPE" : "float", "DEFAULT" : 0.25, "MIN" : -1, "MAX" : 2, "LABEL" : "Gain"},
    {"NAME" : "lit", "TYPE" : "bool", "DEFAULT" : 1.0}, {
      "NAME" : "style",
      "TYPE" : "long",
      "VALUES" : [ 3, 7 ],
      "LABELS" : [ "dots", "lines" ],
      "DEFAULT" : 7
    },
    {
      "NAME" : "middle",
      "TYPE" : "point2D",
      "DEFAULT" : [ 0.5, 4 ],
      "MIN" : [ 0, 0 ],
      "MAX" : [ 1, 8 ]
    },
    {"NAME" : "tint", "TYPE" : "color", "DEFAULT" : [ 0.5, 0.25, 1, 0.125 ]},
    {"NAME" : "flash", "TYPE" : "event"},
    {"NAME" : "resolution", "TYPE" : "long", "MIN" : 2, "MAX" : 9},
    {"NAME" : "photo", "TYPE" : "image"}, {"NAME" : "sound", "TYPE" : "audio", "MAX" : 8}
  ]
});

static const struct isf_file *read_bytes(const void *text, size_t size, struct error *error) {
  const struct simulation_type *type = simulation_type_find("shader", error);
  struct path path = scratch_file("a.fs", text, size);
  return isf_file_of(type->code->read(&(struct user_code_request){path.text, type->params}, error));
}

static const struct isf_file *read_text(const char *text) {
  struct error error;
  const struct isf_file *file = read_bytes(text, strlen(text), &error);
  assert_ok(file);
  return file;
}

static bool read_show(struct show *show, const char *shader, const char *keys,
                      struct error *error) {
  char text[512];
  snprintf(text, sizeof text,
           JSON({"scenes": {"a": {"simulations": {"fx": {"type": "shader", "file": "a.fs" %s}},
                                  "quality": {"high": {"fx.resolution": 99}}}}}),
                 keys);
  scratch_file("a.fs", shader, strlen(shader));
  return show_load(show, scratch_file("show.json", text, strlen(text)).text, NULL, false, error);
}

static void assert_value(const struct show *show, const char *path, const char *expected) {
  cJSON *values = scene_spec_values_to_json(&show->scenes[0].spec, NULL);
  assert_string_equal(json_excerpt(json_get(values, path)).text, expected);
  cJSON_Delete(values);
}

TEST(inputs_become_parameters_with_their_defaults) {
  struct error error;
  struct show show;
  assert_ok(read_show(&show, every_kind, "", &error));
  static const char *const expected[][2] = {{"fx.gain", "0.25"},
                                            {"fx.lit", "true"},
                                            {"fx.style", "7"},
                                            {"fx.middle", "[0.5,4]"},
                                            {"fx.tint", "[0.5,0.25,1,0.125]"},
                                            {"fx.flash", "false"},
                                            {"fx.resolution", "1024"},
                                            {"fx.input_resolution", "2"},
                                            {"fx.photo", "null"},
                                            {"fx.file", "null"},
                                            {"fx.sound", "null"}};
  for (size_t i = 0; i < COUNT_OF(expected); i++)
    assert_value(&show, expected[i][0], expected[i][1]);
  show_free(&show);
}

TEST(a_show_sets_inputs_and_is_held_to_their_ranges) {
  struct error error;
  struct show show;
  assert_ok(read_show(
      &show, every_kind,
      JSON(, "gain": "1 + 1 / 2", "style": "dots", "tint": "#ff000033", "photo": "film"), &error));
  assert_value(&show, "fx.gain", "1.5");
  assert_value(&show, "fx.style", "3");
  assert_value(&show, "fx.tint", "[1,0,0,0.2]");
  show_free(&show);
  assert_refused(read_show(&show, every_kind, JSON(, "gain": 3), &error), ERROR_BAD_VALUE,
                           "from -1 to 2");
  assert_refused(read_show(&show, every_kind, JSON(, "style": 4), &error), ERROR_BAD_VALUE,
                           "3 (dots), 7 (lines)");
  assert_refused(read_show(&show, every_kind, JSON(, "gian": 1), &error), ERROR_UNKNOWN_NAME,
                           "did you mean \"gain\"");
  assert_refused(read_show(&show, every_kind, JSON(, "photo": "no.png"), &error), ERROR_NOT_FOUND,
                           "no.png");
}

TEST(a_flag_can_name_another_shader_whose_inputs_then_count) {
  struct error error;
  struct show show;
  const char other[] = HEADER({
    "INPUTS" : [
      {"NAME" : "depth", "TYPE" : "float"}, {"NAME" : "gain", "TYPE" : "float"},
      {"NAME" : "lit", "TYPE" : "bool"}
    ]
  });
  char setting[PATH_CAPACITY + 8];
  snprintf(setting, sizeof setting, "fx.file=%s", scratch_file("b.fs", other, strlen(other)).text);
  assert_ok(read_show(&show, every_kind, JSON(, "gain": 2), &error));
  assert_ok(scene_flags_apply(
      &(struct scene_flags){.settings = {(const char *[]){setting, "fx.depth=5"}, 2}}, &show,
      &error));
  show_scene_set_quality(&show.scenes[0], QUALITY_HIGH);
  static const char *const expected[][2] = {{"fx.depth", "5"},
                                            {"fx.gain", "2"},
                                            {"fx.lit", "false"},
                                            {"fx.style", "null"},
                                            {"fx.resolution", "99"}};
  for (size_t i = 0; i < COUNT_OF(expected); i++)
    assert_value(&show, expected[i][0], expected[i][1]);
  show_free(&show);
}

TEST(an_edit_needs_a_load_only_if_an_image_changes) {
  struct error error;
  struct show before, edited, fed;
  const char *moved = HEADER(
      {"INPUTS" : [ {"NAME" : "mask", "TYPE" : "image"}, {"NAME" : "photo", "TYPE" : "image"} ]});
  assert_ok(read_show(&before, every_kind, JSON(, "photo": "film"), &error));
  assert_ok(read_show(&edited, moved, JSON(, "photo": "film"), &error));
  assert_ok(read_show(&fed, moved, JSON(, "photo": "film", "mask": "film"), &error));
  assert_true(scene_spec_builds_alike(&before.scenes[0].spec, &edited.scenes[0].spec));
  assert_false(scene_spec_builds_alike(&before.scenes[0].spec, &fed.scenes[0].spec));
  assert_false(scene_spec_builds_alike(&fed.scenes[0].spec, &before.scenes[0].spec));
  show_free(&before);
  show_free(&edited);
  show_free(&fed);
}

TEST(ranges_that_other_hosts_let_pass_are_mended) {
  const struct isf_file *file = read_text(HEADER({
    "INPUTS" : [
      {"NAME" : "a", "TYPE" : "float", "DEFAULT" : 0.001, "MIN" : 1, "MAX" : 0.05},
      {"NAME" : "b", "TYPE" : "long", "VALUES" : [ 1, 2 ], "LABELS" : ["one"], "DEFAULT" : 5},
      {"NAME" : "c", "TYPE" : "float", "MIN" : 1, "MIN" : "2", "MAX" : 3, "DEFAULT" : null}
    ]
  }));
  const struct isf_input *inputs = file->header.inputs;
  assert_true(inputs[0].low == 0.001 && inputs[0].high == 1 && inputs[2].initial[0] == 2);
  assert_int_equal(inputs[1].choice_count, 3);
  assert_string_equal(inputs[1].choice_labels[2], "5");
  shared_release(file);
}

TEST(sizes_follow_the_picture_and_the_inputs_in_both_versions) {
  const struct isf_file *file = read_text(HEADER({
    "INPUTS" : [ {"NAME" : "width", "TYPE" : "float"}, {"NAME" : "q2", "TYPE" : "float"} ],
    "PERSISTENT_BUFFERS" : {"old" : {"WIDTH" : "max(8.0, floor($WIDTH * $q2))", "FLOAT" : true}},
    "PASSES" : [
      {"TARGET" : "old"}, {"TARGET" : "b", "WIDTH" : "$width", "HEIGHT" : "0 / 0"},
      {"TARGET" : "c", "WIDTH" : 1e9, "HEIGHT" : "ceil($HEIGHT / 3)"}
    ]
  }));
  const struct isf_buffer *buffers = file->header.buffers;
  static const int expected[][2] = {{25, 50}, {7, 1}, {4096, 17}};
  for (int i = 0; i < 3; i++) {
    int size[2];
    isf_buffer_size(&buffers[i], (double[]){100, 50, 7, 0.25}, 4096, size);
    assert_memory_equal(size, expected[i], sizeof size);
  }
  assert_true(buffers[0].persistent && buffers[0].is_float && !buffers[1].persistent);
  assert_int_equal(file->header.version, 1);
  shared_release(file);
}

TEST(a_bad_header_is_refused_with_its_line) {
  static const char *const cases[][2] = {
      {"// a licence\n/*{\n\"INPUTS\": [\n{\"NAME\" \"a\"}]}*/", "a.fs:4: "},
      {"\n/*{\"INPUTS\": []\n", "a.fs:2: the header's comment is never closed"},
      {"/*{\"INPUTS\": [\n{\"NAME\": \"a\",\n\"TYPE\": \"flaot\"}]}*/",
       "a.fs:3: INPUTS[0].TYPE: unknown type \"flaot\"; did you mean \"float\""},
      {"/*{\"INPUTS\": [\n{\"TYPE\": \"float\"}]}*/", "a.fs:2: INPUTS[0]: it needs a \"NAME\""},
      {HEADER({"INPUTS" : [ {"NAME" : "a; int b", "TYPE" : "float"} ]}),
       "cannot be a variable's name"},
      {HEADER({"INPUTS" : [ {"NAME" : "a", "TYPE" : "float"} ], "PASSES" : [ {"TARGET" : "a"} ]}),
       "\"a\" is given twice"},
      {HEADER({"INPUTS" : [ {"NAME" : "a", "TYPE" : "color", "DEFAULT" : [ 1, 2 ]} ]}),
       "[red, green, blue, alpha]"},
      {HEADER({"INPUTS" : {}}), "expected a list"},
      {HEADER({"PASSES" : [ {"TARGET" : "a", "WIDTH" : "$WIDHT"} ]}), "did you mean \"$WIDTH\""},
      {"/*{\"IMPORTED\": {\n\"a\": {\"PATH\": \"gone.png\"}}}*/", "a.fs:2: "},
      {HEADER({"ISFVSN" : "3"}), "versions 1 and 2"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct error error;
    require(!read_bytes(cases[i][0], strlen(cases[i][0]), &error), "accepted: %s", cases[i][0]);
    require(strstr(error.message, cases[i][1]), "%s lacks %s", error.message, cases[i][1]);
  }
}

TEST(a_file_reads_the_same_however_it_was_saved) {
  const char *clean =
      "/*{\n\"INPUTS\": [{\"NAME\": \"a\", \"TYPE\": \"float\"}]\n}*/\nvoid main() {}\n";
  const struct isf_file *plain = read_text(clean);
  for (int wide = 0; wide < 2; wide++) {
    struct bytes saved = {0};
    bytes_print(&saved, wide ? "\xff\xfe" : "\xef\xbb\xbf");
    for (const char *at = clean; *at; at++) {
      if (*at == '\n')
        bytes_append_number(&saved, '\r', 1 + (size_t)wide);
      bytes_append_number(&saved, (uint8_t)*at, 1 + (size_t)wide);
    }
    struct error error;
    const struct isf_file *file = read_bytes(saved.data, saved.size, &error);
    assert_ok(file);
    assert_true(file->code.stamp == plain->code.stamp && file->header.inputs[0].line == 2);
    shared_release(file);
    bytes_free(&saved);
  }
  shared_release(plain);
  shared_release(read_text("/*{\"CREDIT\": \"Andr\xe9\t\", \"INPUTS\": [],}*/"));
}

TEST(each_drivers_log_gives_the_users_file_and_line) {
  static const char *const cases[][2] = {
      {"0:3(1): warning: x\n0:12(5): error: `a' undeclared\n0:12(5): error: more\n0:14(1): error: "
       "b\n",
       "a.fs:12: `a' undeclared; line 14: b"},
      {"0:7(9): preprocessor error: bad #if\n", "a.fs:7: bad #if"},
      {"0(12) : error C1008: undefined variable \"a\"\n", "a.fs:12: undefined variable \"a\""},
      {"ERROR: 0:12: 'a' : undeclared identifier\nERROR: 1 compilation errors.\n",
       "a.fs:12: 'a' : undeclared identifier"},
      {"0:1000004(1): error: ours\n", "a.fs: ours"},
      {"error: too many samplers\n", "a.fs: too many samplers"},
      {"", "a.fs: the driver refuses it, and does not say why"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct error error;
    isf_explain_log("a.fs", cases[i][0], &error);
    assert_string_equal(error.message, cases[i][1]);
  }
}
