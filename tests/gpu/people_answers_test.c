// Known answers to people, in small scenes of their own.
#include "sim/prints/prints.h"
#include "tests/gpu/shading.h"
#include "tests/support/walkers.h"

static void stand(struct scene *scene, float x, float z, int ticks) {
  scene->people = (struct people){1, {{1, {x, 0, z}, .presence = 1}}};
  test_steps(scene, ticks);
}

static double depth_at(struct scene *scene, float x, float z) {
  uint32_t count, nearest = 0;
  vec3 *points = test_static(scene, "s.points", &count), place = {x, 0, z};
  for (uint32_t i = 0; i < count; i++)
    if (glm_vec3_distance2(points[i], place) < glm_vec3_distance2(points[nearest], place))
      nearest = i;
  float *depths = test_channel(scene, "s.depth", NULL);
  double depth = depths[scene_find_channel(scene, "s.depth")->format.selection[nearest]];
  free(depths);
  free(points);
  return depth;
}

// At 1 m/s a step is 0.6 m long, and the feet are 0.2 m apart.
TEST(snow_keeps_prints_left_and_right_until_fresh_snow_fills_them) {
  struct scene *scene = test_scene(JSON({"objects": {"ground": {"shape": "plane", "size": [3, 1]}},
      "simulations": {"s": {"type": "snowfall", "on": "ground", "resolution": 90, "initial": 0.1,
      "directions": 1, "rate": 0, "compaction": 0, "creep": 0, "grip": 0.2}}}));
  for (int tick = 0; tick < 70; tick++) {
    scene->people = (struct people){1, {{1, {-1 + (float)tick / 60, 0, 0}, {1, 0, 0}, 1}}};
    test_steps(scene, 1);
  }
  scene->people.count = 0;
  assert_between(depth_at(scene, -0.33f, 0.1f), 0.01, 0.03);
  assert_between(depth_at(scene, -0.33f, -0.1f), 0.095, 0.11);
  assert_between(depth_at(scene, 0.28f, -0.1f), 0.01, 0.03);
  assert_between(depth_at(scene, 0.28f, 0.1f), 0.095, 0.11);
  test_set(scene, "s.rate", "1");
  test_set(scene, "s.compaction", "10");
  test_steps(scene, 30);
  assert_near(depth_at(scene, -0.33f, 0.1f), depth_at(scene, -0.33f, -0.1f), 0.002);
  scene_free(scene);
}

// The share of those under the floor that are within `reach` of its middle.
static double share_within(struct scene *scene, const char *channel, uint32_t stride, float reach) {
  uint32_t count, near = 0, all = 0;
  float *values = test_channel(scene, channel, &count);
  for (float *place = values; place < values + (size_t)count * stride; place += stride) {
    all += place[1] < 0;
    near += place[1] < 0 && hypotf(place[0], place[2]) < reach;
  }
  free(values);
  return (double)near / all;
}

TEST(fish_keep_their_distance_from_one_who_stands_and_sketches_come_to_look) {
  struct scene *scene = test_scene_in(
      "floor", JSON({"simulations": {"f": {"type": "boids",
      "count": 500, "shell": 0.9, "max_speed": 0.6, "wall_weight": 1.2, "touch_radius": 0.75,
      "touch_weight": 6, "separation_radius": 0.16, "alignment_radius": 0.3, "cohesion_radius": 0.3,
      "sketches": true, "residents": 12, "sketch_size": 0.4, "sketch_speed": 2}}}));
  assert_true(share_within(scene, "f.position", 3, 0.45f) > 0);
  double at_first = share_within(scene, "f.sketches", 12, 1.3f);
  stand(scene, 0, 0, 300);
  assert_near(share_within(scene, "f.position", 3, 0.45f), 0, 0);
  assert_between(share_within(scene, "f.sketches", 12, 1.3f), at_first + 0.3, 1);
  scene_free(scene);
}

static double most_trodden(struct scene *scene) {
  uint32_t count;
  vec4 *bends = test_channel(scene, "g.bend", &count);
  float most = 0;
  for (uint32_t i = 0; i < count; i++)
    most = fmaxf(most, bends[i][3]);
  free(bends);
  return most;
}

TEST(grass_rises_behind_people_in_its_recovery_time) {
  struct scene *scene = test_scene(
      JSON({"objects": {"ground": {"shape": "plane", "size": 3}},
      "simulations": {"g": {"type": "grass", "on": "ground", "count": 500, "resolution": 20, "recovery": 0.5}}}));
  stand(scene, 0.5f, 0, 1);
  assert_near(most_trodden(scene), 1, 1e-6);
  scene->people.count = 0;
  test_steps(scene, 15);
  assert_near(most_trodden(scene), 0.5, 1e-3);
  scene_free(scene);
}

TEST(a_crowd_leaves_the_painting_alone_and_its_prints_fade) {
  struct scene *scene = test_scene(
      JSON({"objects": {"room": {"shape": "room"}},
      "simulations": {"p": {"type": "spray", "on": "room", "resolution": 64}}}));
  const struct channel *prints = scene_find_channel(scene, "p.prints");
  struct channel *paint = scene_find_channel(scene, "p.paint");
  paint->changed = false;
  for (int tick = 0; tick < 240; tick++) {
    walkers_place(scene, PERSON_LIMIT);
    scene_step(scene);
  }
  assert_int_equal(prints->count, PRINT_LIMIT);
  assert_false(paint->changed);
  scene->people.count = 0;
  test_steps(scene, 20 * 60 + 1);
  assert_int_equal(prints->count, 0);
  scene_free(scene);
}

// The sheet goes round the walls, and its seam is in the front left corner.
TEST(a_crowd_that_takes_turns_all_colour_a_sheet_even_across_its_seam) {
  struct scene *scene =
      test_scene(JSON({"simulations": {"i": {"type": "fluid", "wrap": true,
      "resolution": 100, "dye_resolution": 200, "emitters": 0, "cycles": 1}}}));
  scene->people.count = 20;
  for (uint32_t i = 0; i < 20; i++)
    scene->people.items[i] =
        (struct person){i + 1, {-1.98f + 0.2f * (float)i, 0, -1.99f}, .presence = 1};
  test_steps(scene, 2);
  const struct channel_format *format = &scene_find_channel(scene, "i.dye")->format;
  vec3 *dye = test_channel(scene, "i.dye", NULL), *row = dye + (size_t)format->rows * 12 / 25 * 200;
  for (int column = 0; column < 48; column++)
    assert_between(glm_vec3_max(row[column]), 0.2, 1);
  assert_between(glm_vec3_max(row[199]), 0.2, 1);
  assert_near(glm_vec3_max(row[125]), 0, 1e-3);
  free(dye);
  scene_free(scene);
}

static struct scene *on_floor(const char *type, const char *name, const char *code) {
  return test_scene(JSON({"objects": {"floor": {"shape": "room", "faces": ["floor"], "spacing": 0.5}},
      "simulations": {"fx": {"type": "%s", "file": "%s", "on": "floor"%s}}}),
      type, scratch_file(name, code, strlen(code)).text,
      type[0] == 's' ? ", \"resolution\": 20" : "");
}

TEST(a_shader_gets_people_as_marks_and_as_a_map_or_else_as_touches) {
  struct scene *scene =
      on_floor("shader", "a.fs",
               SHADER(
                   "{}", void main() {
                     gl_FragColor =
                         vec4(fc_people[0].at, fc_presence() + fc_touched(),
                              0.25 * float(fc_personCount) + 0.1 * fc_peopleAtWall[0].place.y);
                   }));
  stand(scene, 0.9f, -1.1f, 1);
  struct texel under = shading_texel(scene, 14, 15);
  assert_near(under.value[0], 0.725, 1e-3);
  assert_near(under.value[1], 0.775, 1e-3);
  assert_near(under.value[2], 1, 0.01);
  assert_near(under.value[3], 0.37, 1e-3);
  assert_near(shading_texel(scene, 15, 15).value[2], 0.5, 0.02); // half of its radius away
  shading_edit(scene, SHADER(
                          "{}", void main() { gl_FragColor = vec4(fc_touched()); }));
  test_steps(scene, 1);
  assert_near(shading_texel(scene, 14, 15).value[0], 1, 0.01);
  assert_texel(scene, 5, 15, 0, 0, 0, 0);
  scene->people.count = 0;
  test_steps(scene, 1);
  assert_texel(scene, 14, 15, 0, 0, 0, 0);
  scene_free(scene);
}

TEST(a_compute_shader_gets_people_too) {
  struct scene *scene = on_floor("compute", "a.comp",
                                 SHADER(
                                     "{\"OVER\": \"points\"}", void main() {
                                       fc_state = vec4(fc_presence(), fc_touched(), fc_personCount,
                                                       fc_person(0).wall.z);
                                     }));
  stand(scene, 0.75f, -1.5f, 1);
  uint32_t count;
  vec3 *points = test_static(scene, "fx.points", &count);
  vec4 *states = test_channel(scene, "fx.state", NULL);
  for (uint32_t i = 0; i < count; i++) {
    float apart = glm_vec3_distance(points[i], (vec3){0.75f, 0, -1.5f});
    vec4 expected = {1 - glm_smoothstep(0, 0.5f, apart), 0, 1, -2};
    assert_near(glm_vec4_distance(states[i], expected), 0, 1e-4);
  }
  free(states);
  free(points);
  scene_free(scene);
}
