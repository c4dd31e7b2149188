// What ISF and Shadertoy promise a shader, and what Fieldcast adds.
#include "sim/import/image.h"
#include "tests/gpu/shading.h"

#include <stdio.h>

// Its last pass is a float buffer, which is shown as it is.
#define EXACT "\"PASSES\": [{\"TARGET\": \"shown\", \"FLOAT\": true}]"

// Red and green above blue and clear white.
static struct path write_image(void) {
  uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 0};
  struct bytes file = {0};
  image_encode(&(struct pixels){texels, 2, 2, 4}, false, &file);
  struct path path = scratch_file("four.png", file.data, file.size);
  bytes_free(&file);
  return path;
}

TEST(time_comes_from_the_tick_and_row_zero_is_lowest) {
  struct scene *scene =
      shading_start(SHADER(
                        "{" EXACT "}",
                        void main() {
                          gl_FragColor =
                              gl_FragCoord.x < 1.0   ? vec4(TIME, TIMEDELTA, FRAMEINDEX, PASSINDEX)
                              : gl_FragCoord.x < 2.0 ? DATE
                                                     : vec4(isf_FragNormCoord, RENDERSIZE);
                        }),
                    8, "");
  assert_texel(scene, 0, 0, 0, 0, 0, 0);
  assert_texel(scene, 7, 0, 7.5f / 8, 0.5f / 4, 8, 4);
  test_steps(scene, 30);
  assert_texel(scene, 0, 0, 0.5f, 1.0f / 60, 30, 0);
  assert_texel(scene, 1, 0, 2000, 1, 1, 0.5f);
  scene_reset(scene);
  assert_texel(scene, 0, 0, 0, 0, 0, 0);
  scene_free(scene);
}

TEST(inputs_reach_the_shader_and_audio_is_silent) {
  struct scene *scene = shading_start(SHADER(
      JSON({"INPUTS": [
      {"NAME": "sample", "TYPE": "float", "DEFAULT": 0.25}, {"NAME": "lit", "TYPE": "bool"},
      {"NAME": "style", "TYPE": "long", "VALUES": [2, 5]}, {"NAME": "at", "TYPE": "point2D"},
      {"NAME": "tint", "TYPE": "color"}, {"NAME": "wave", "TYPE": "audio", "MAX": 4},
      {"NAME": "bands", "TYPE": "audioFFT"}]}),
             void main() {
               int x = int(gl_FragCoord.x);
               gl_FragColor = x == 0   ? vec4(sample, lit, float(style) / 10.0, at.y)
                              : x == 1 ? tint
                                       : vec4(IMG_THIS_PIXEL(wave).r, IMG_THIS_PIXEL(bands).r,
                                              IMG_SIZE(wave).x / 8.0, 3.0);
             }),
            4, JSON(, "tint": [0.1, 0.2, 0.3, 0.4]));
  assert_texel(scene, 0, 0, 0.25f, 0, 0.2f, 0);
  assert_texel(scene, 1, 0, 0.1f, 0.2f, 0.3f, 0.4f);
  assert_texel(scene, 2, 0, 0.5f, 0, 0.5f, 1);
  test_set(scene, "fx.lit", "true");
  test_set(scene, "fx.style", "5");
  test_set(scene, "fx.at", "0,0.75");
  test_steps(scene, 1);
  assert_texel(scene, 0, 0, 0.25f, 1, 0.5f, 0.75f);
  scene_free(scene);
}

TEST(only_persistent_buffers_last_and_only_float_ones_are_exact) {
  struct scene *scene = shading_start(SHADER(
      JSON({"PASSES": [
      {"TARGET": "kept", "PERSISTENT": true, "FLOAT": true}, {"TARGET": "coarse", "PERSISTENT": 1},
      {"TARGET": "once", "FLOAT": true}, {"TARGET": "twice", "FLOAT": true}, {"TARGET": "twice"}, {}]}),
                           void main() {
                             vec4 all = vec4(IMG_THIS_PIXEL(kept).r, IMG_THIS_PIXEL(coarse).r,
                                             IMG_THIS_PIXEL(once).r, IMG_THIS_PIXEL(twice).r);
                             gl_FragColor =
                                 PASSINDEX == 5 ? all : vec4(all[min(PASSINDEX, 3)] + 0.005);
                           }),
                         4, "");
  test_steps(scene, 9);
  assert_texel(scene, 1, 1, 0.05f, 10.0f / 255, 0.005f, 0.01f);
  scene_free(scene);
}

TEST(a_buffer_follows_its_formula_and_keeps_its_contents) {
  struct scene *scene = shading_start(SHADER(
      JSON({"INPUTS": [{"NAME": "share", "TYPE": "float", "DEFAULT": 0.25}],
      "PASSES": [{"TARGET": "small", "PERSISTENT": true, "FLOAT": true, "WIDTH": "$WIDTH * $share", "HEIGHT": 2}]}),
                       void main() {
                         gl_FragColor =
                             vec4(RENDERSIZE / 100.0, IMG_THIS_PIXEL(small).b + 0.1, 1.0);
                       }),
           16, "");
  assert_texel(scene, 15, 7, 0.04f, 0.02f, 0.1f, 1);
  test_set(scene, "fx.share", "0.5");
  test_steps(scene, 1);
  assert_texel(scene, 15, 7, 0.08f, 0.02f, 0.2f, 1);
  scene_free(scene);
}

TEST(version_one_runs_with_old_glsl_an_import_and_a_vertex_shader) {
  const char vertex[] = "varying vec2 flipped;\nvoid main() { vv_vertShaderInit();\n"
                        "flipped = vec2(1.0 - vv_FragNormCoord.x, vv_FragNormCoord.y); }";
  struct path beside = scratch_file("a.vs", vertex, strlen(vertex));
  write_image();
  struct scene *scene = shading_start("#version 120\n" SHADER(
      JSON({"IMPORTED": [{"NAME": "four", "PATH": ".\\four.png"}], "PERSISTENT_BUFFERS": ["past"],
                   "PASSES": [{"TARGET": "past"}]}),
                                                                   varying vec2 flipped;
                                               float round(
                                                   float x) { return floor(x + 0.5); } void main() {
                                                 float smooth = round(_four_imgRect.z) / 2.0;
                                                 vec4 texture = texture2D(four, flipped);
                                                 gl_FragColor = FRAMEINDEX == 0
                                                                    ? smooth * texture
                                                                    : IMG_THIS_PIXEL(past);
                                               }),
           8, "");
  remove(beside.text);
  test_steps(scene, 2);
  assert_texel(scene, 0, 3, 0, 1, 0, 1);
  assert_texel(scene, 7, 0, 0, 0, 1, 1);
  assert_texel(scene, 0, 0, 1, 1, 1, 0);
  scene_free(scene);
}

TEST(a_negative_number_has_its_whole_powers) {
  struct scene *scene =
      shading_start(SHADER(
                        "{" EXACT "}", const float EIGHT = pow(2., 3.); void main() {
                          float x = -min(gl_FragCoord.x, 1.0), y = 1.0;
                          gl_FragColor =
                              vec4(pow(min(x, 0.0), 5.), pow(x, 6.0), pow(y += 1.0, 3.0), EIGHT);
                        }),
                    2, "");
  assert_texel(scene, 0, 0, -1.0f / 32, 1.0f / 64, 8, 8);
  scene_free(scene);
}

TEST(a_transition_mixes_a_file_with_another_simulation) {
  const char plain[] = "out vec4 color; void main() { color = vec4(TIME, 0, 0, 1); }";
  const char mixing[] = SHADER(
      JSON({"INPUTS": [{"NAME": "startImage", "TYPE": "image"},
      {"NAME": "endImage", "TYPE": "image"}, {"NAME": "progress", "TYPE": "float"}]}),
                       void main() {
                         gl_FragColor = mix(IMG_PIXEL(startImage, gl_FragCoord.xy),
                                            IMG_PIXEL(endImage, gl_FragCoord.xy), progress);
                       });
  struct scene *scene = test_scene(
      JSON({"simulations": {
      "fx": {"type": "shader", "file": "%s", "resolution": 16, "startImage": "%s", "endImage": "other", "progress": 0.25},
      "other": {"type": "shader", "file": "%s", "resolution": 4}}}),
            scratch_file("a.fs", mixing, strlen(mixing)).text, write_image().text,
            scratch_file("b.fs", plain, strlen(plain)).text);
  test_steps(scene, 6);
  assert_texel(scene, 2, 1, 0.025f, 0, 0.75f, 1);
  scene_free(scene);
}

TEST(code_pasted_from_shadertoy_runs) {
  char keys[PATH_CAPACITY + 20];
  snprintf(keys, sizeof keys, JSON(, "iChannel0": "%s"), write_image().text);
  struct scene *scene = shading_start(
      "#define TIME iTime\n// caf\xc3\xa9\nvoid mainImage(out vec4 O,\xc2\xa0vec2 U) {\n"
      "  O = U.x < 1. ? vec4(TIME, float(iFrame) / 100., iChannelResolution[0].x / iResolution.x, "
      "0)\n"
      "    : U.x < 2. ? vec4(iMouse.xy / iResolution.xy, iMouse.z > 0., 0) : texture(iChannel0, "
      "vec2(1.25, -.75));\n}",
      8, keys);
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [0.5, 0, 0]}));
  test_steps(scene, 6);
  assert_texel(scene, 0, 0, 0.1f, 0.06f, 0.25f, 1);
  assert_texel(scene, 1, 0, 0.75f, 0.5f, 1, 1);
  assert_texel(scene, 2, 0, 0, 0, 1, 1);
  test_touch(scene, JSON({"type": "release"}));
  test_steps(scene, 2);
  assert_texel(scene, 1, 0, 0.75f, 0.5f, 0, 1);
  scene_free(scene);
}

TEST(a_shader_gets_the_touches_and_its_place) {
  struct scene *scene =
      shading_start(SHADER(
                        "{" EXACT "}",
                        void main() {
                          fc_Mark last = fc_touches[max(fc_touchCount - 1, 0)];
                          gl_FragColor = gl_FragCoord.y < 1.0 ? vec4(fc_place(), fc_normal().z)
                                         : gl_FragCoord.y < 2.0
                                             ? vec4(last.at, last.size, last.color.g)
                                             : vec4(fc_touched(), fc_touchCount, 0, 0);
                        }),
                    40, "");
  assert_texel(scene, 30, 0, 0.525f, -0.475f, 0, 1);
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [-0.475, 0.025, 0], "radius": 0.2, "color": "#003300"}));
  test_steps(scene, 30);
  assert_texel(scene, 0, 1, 10.5f / 40, 10.5f / 20, 0.2f, 0.2f);
  assert_texel(scene, 12, 10, 0.5f, 1, 0, 0);
  assert_texel(scene, 20, 10, 0, 1, 0, 0);
  // A quick stroke leaves no gap, and shows though it has ended within the tick.
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [0.7, 0.025, 0], "radius": 0.2}));
  test_touch(scene, JSON({"type": "release", "id": 1}));
  test_steps(scene, 1);
  assert_texel(scene, 20, 10, 1, 1, 0, 0);
  for (int i = 0; i < 100; i++)
    test_touch(scene, JSON({"type": "impulse", "point": [0.9, 0.4, 0]}));
  test_steps(scene, 1);
  assert_texel(scene, 20, 10, 0, 64, 0, 0);
  test_steps(scene, 16);
  assert_texel(scene, 38, 18, 0, 0, 0, 0);
  scene_free(scene);
}

TEST(a_large_picture_has_its_places_in_small_buffers_too) {
  struct scene *scene = shading_start(SHADER(
      JSON({"PASSES": [{"TARGET": "small", "FLOAT": true, "WIDTH": 2, "HEIGHT": 1}, {}]}),
            void main() {
              gl_FragColor = PASSINDEX == 0
                                 ? vec4(fc_place().x, IMG_SIZE(fc_places).x / 2000.0, 0, 1)
                                 : IMG_THIS_PIXEL(small);
            }),
      1500, "");
  struct texel texel = shading_texel(scene, 1499, 0);
  assert_near(texel.value[0], 0.5, 0.002);
  assert_between(2000 * texel.value[1], 1400, 1420);
  scene_free(scene);
}

TEST(an_error_names_the_users_own_file_and_line) {
  static const char *const cases[][2] = {
      {"/*{\n}*/\n/* two\nlines */\nvoid main() {\n  gl_FragColor = vec4(sample);\n}\n",
       "a.fs:6: `sample' undeclared"},
      {"void mainImage(out vec4 o, vec2 p) {\n  o = p;\n}", "a.fs:2: "},
      {"void main() {\n  if (true) {\n}\n\n\n", "a.fs:3: "},
      {"/*{\"INPUTS\": [\n{\"NAME\": \"while\", \"TYPE\": \"float\"}]}*/\nvoid main() {}",
       "a.fs:2: "},
      {"", "a.fs:1: a shader needs a main()"},
      {"/*{\n\"IMPORTED\": {\"a\": {\"PATH\": \"a.fs\"}}}*/ void main() {}", "a.fs:2: a.fs: "},
      {"/*{\"PASSES\": [\n{\"TARGET\": \"a\", \"FLOAT\": true, \"WIDTH\": 1e5, \"HEIGHT\": "
       "1e5}]}*/ void main() {}",
       "a.fs:2: its buffers would take 8.6 GB"}};
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    require(!shading_try(cases[i][0], 4, "", &error), "accepted: %s", cases[i][0]);
    require(strstr(error.message, cases[i][1]), "%s lacks %s", error.message, cases[i][1]);
  }
  const char vertex[] = "void main() {\n\n  gl_Position = nothing;\n}";
  struct path beside = scratch_file("a.vs", vertex, strlen(vertex));
  struct scene *scene = shading_try("void main() {}", 4, "", &error);
  remove(beside.text);
  assert_refused(scene, ERROR_BAD_FILE, "a.vs:3: ");
}

#define COUNTER(more, ...)                                                                     \
  SHADER(                                                                                      \
      "{\"INPUTS\": [" more                                                                    \
      "{\"NAME\": \"pace\", \"TYPE\": \"float\", \"DEFAULT\": 1}], \"PASSES\": [" #__VA_ARGS__ \
      ", {}]}",                                                                                \
      void main() {                                                                            \
        gl_FragColor = PASSINDEX == 0                                                          \
                           ? IMG_THIS_PIXEL(sum) + pace                                        \
                           : vec4(IMG_THIS_PIXEL(sum).r, FRAMEINDEX, SHADE, 100) / 100.0;      \
      })

TEST(an_edit_keeps_the_buffers_whose_sizes_allow_it) {
  struct scene *scene = shading_start(
      "#define SHADE 0\n" COUNTER("", {"TARGET" : "sum", "PERSISTENT" : true, "FLOAT" : true}), 4,
      JSON(, "pace": 2));
  test_steps(scene, 4);
  assert_texel(scene, 0, 0, 0.1f, 0.04f, 0, 1);
  shading_edit(scene, "#define SHADE shade\n" COUNTER(
                          JSON({"NAME": "shade", "TYPE": "float", "DEFAULT": 30},),
                               {"TARGET" : "sum", "PERSISTENT" : true, "FLOAT" : true}));
  assert_texel(scene, 0, 0, 0.1f, 0.04f, 0.3f, 1);
  test_steps(scene, 1);
  assert_texel(scene, 0, 0, 0.12f, 0.05f, 0.3f, 1);

  shading_edit(scene, "#define SHADE missing\n" COUNTER(
                          "", {"TARGET" : "sum", "PERSISTENT" : true, "FLOAT" : true}));
  test_steps(scene, 1);
  assert_texel(scene, 0, 0, 0.14f, 0.06f, 0.3f, 1);

  shading_edit(scene,
               "#define SHADE 50\n" COUNTER(
                   "", {"TARGET" : "sum", "PERSISTENT" : true, "FLOAT" : true, "WIDTH" : 1}));
  assert_texel(scene, 0, 0, 0.02f, 0, 0.5f, 1);
  scene_free(scene);
}

TEST(a_buffer_goes_round_a_room_that_the_picture_goes_round) {
  const char code[] = SHADER(
      JSON({"PASSES": [{"TARGET": "ring", "PERSISTENT": true}]}), void main() {
        gl_FragColor = FRAMEINDEX == 0 ? vec4(gl_FragCoord.x > RENDERSIZE.x - 1.0)
                                       : IMG_PIXEL(ring, gl_FragCoord.xy - vec2(1, 0));
      });
  struct scene *scene = test_scene(
      JSON({"objects": {"walls": {"shape": "room", "faces": ["walls"]}},
      "simulations": {"fx": {"type": "shader", "on": "walls", "file": "%s", "resolution": 32}}}),
                        scratch_file("a.fs", code, strlen(code)).text);
  test_steps(scene, 2);
  assert_texel(scene, 1, 1, 1, 1, 1, 1);
  assert_texel(scene, 31, 1, 0, 0, 0, 0);
  scene_free(scene);
}
