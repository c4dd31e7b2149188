// Waves on the room's own surfaces, and the scenes that have them.
#include "tests/gpu/lit_places.h"
#include "tests/gpu/wave_measures.h"

#include <stdio.h>

// Where a point of the front wall, the floor or the right wall lies once they are folded flat.
static bool unfold(const vec3 p, bool onto_floor, vec2 flat) {
  bool front = p[2] < -1.499f;
  flat[0] = p[0] + (onto_floor ? 0 : p[2] + 1.5f);
  flat[1] = p[1] - (onto_floor ? p[2] + 1.5f : 0);
  return front || (onto_floor ? p[1] < 0.001f : p[0] > 1.499f);
}

TEST(a_wave_crosses_a_corner_at_its_own_speed) {
  struct scene *scene = test_scene_in(
      "small", JSON({
    "objects": {"room": {"shape": "room", "faces": ["front", "right", "floor"], "spacing": 0.025}},
    "simulations": {"w": {"type": "wave", "on": "room", "resolution": 2, "speed": 0.8,
                          "damping": 0, "restore": 0}}}));
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  for (int onto_floor = 0; onto_floor < 2; onto_floor++) {
    vec2 source = {onto_floor ? 0 : 0.8f, onto_floor ? 0.7f : 1.2f};
    scene_reset(scene);
    test_touch(scene,
               JSON({"type": "impulse", "point": [%f, %f, -1.5], "radius": 0.08, "strength": 0.01}),
                     source[0], source[1]);
    double *times = peak_times(scene, count, 95);
    // By ring: 0.5 m away, and 1.1 m away on the same wall and round the corner.
    double sums[3] = {0}, counts[3] = {0}, earliest = INFINITY, latest = 0;
    for (uint32_t i = 0; i < count; i++) {
      vec2 flat;
      if (!unfold(points[i], onto_floor, flat))
        continue;
      double distance = glm_vec2_distance(flat, source), ring = distance < 0.8 ? 0.5 : 1.1;
      int group = distance < 0.8 ? 0 : points[i][2] < -1.499f ? 1 : 2;
      // Near the open top and the other corner, echoes come too soon.
      if (fabs(distance - ring) > 0.02 || (!onto_floor && fabsf(flat[1] - source[1]) > 0.8f))
        continue;
      double time = times[i] - (distance - ring) / 0.8;
      sums[group] += time;
      counts[group]++;
      earliest = group ? fmin(earliest, time) : earliest;
      latest = group ? fmax(latest, time) : latest;
    }
    assert_true(counts[1] > 50 && counts[2] > 50);
    double speed = 0.6 / (sums[2] / counts[2] - sums[0] / counts[0]);
    printf("speed %.4f of 0.8; arrival varies by %.2f%%\n", speed, 100 * (latest / earliest - 1));
    assert_near(speed, 0.8, 0.016);
    assert_between(latest / earliest, 1, 1.02);
    free(times);
  }
  free(points);
  scene_free(scene);
}

#define BALL_BEYOND \
  JSON({"objects": {"room": {"shape": "room", "spacing": 0.1, "clear": %s},                    \
                    "ball": {"shape": "sphere", "position": [0, 1.5, -3]}},                    \
        "simulations": {"w": {"type": "wave", "on": "room", "resolution": 2},                  \
                        "b": {"type": "wave", "on": "ball", "resolution": 10}}})

static bool ball_moves(struct scene *scene) {
  uint32_t count;
  bool moves = false;
  float *heights = test_channel(scene, "b.height", &count);
  for (uint32_t i = 0; i < count; i++)
    moves |= heights[i] != 0;
  free(heights);
  return moves;
}

TEST(a_ray_from_outside_touches_the_far_wall_and_goes_on_if_that_is_clear) {
  for (int clear = 0; clear < 2; clear++) {
    struct scene *scene = test_scene(BALL_BEYOND, clear ? "true" : "false");
    test_touch(scene,
               JSON({"type": "impulse", "ray": {"origin": [0, 1.5, 9], "direction": [0, 0, -1]}}));
    test_steps(scene, 1);
    assert_true(largest_height_near(scene, (vec3){0, 1.5f, -2}, 0.1f) > 0.01);
    assert_true(largest_height_near(scene, (vec3){0, 1.5f, 2}, 1) == 0);
    assert_int_equal(ball_moves(scene), clear);
    scene_reset(scene);
    test_touch(scene, JSON({"type": "impulse", "point": [0, 1.5, -2.5]}));
    test_steps(scene, 1);
    assert_true(ball_moves(scene) && largest_height(scene) == 0);
    scene_free(scene);
  }
}

TEST(rain_falls_high_on_a_rooms_walls_too) {
  struct scene *scene = test_scene(
      JSON({"objects": {"room": {"shape": "room", "spacing": 0.1}},
    "simulations": {"w": {"type": "wave", "on": "room", "resolution": 2, "speed": 0, "rain": 300,
                          "touch_radius": 0.1}}}));
  test_steps(scene, 30);
  static const vec3 places[] = {{0, 2, -2}, {2, 2, 0}, {0, 2, 2}, {-2, 2, 0}, {0, 0, 0}};
  for (size_t i = 0; i < COUNT_OF(places); i++)
    assert_true(largest_height_near(scene, places[i], 0.7f) > 0.005);
  scene_free(scene);
}

static float *rings_after(struct scene *scene, const char *place) {
  scene_reset(scene);
  if (place)
    test_touch(scene, "{\"type\": \"impulse\", %s}", place);
  test_steps(scene, 2);
  return test_channel(scene, "rings.height", NULL);
}

static void check_answers(const char *room, const char *name) {
  struct scene *scene = test_embedded_scene_in(room, name);
  struct lit_place places[3];
  uint32_t count;
  vec3 *points = test_static(scene, "rings.points", &count);
  float *untouched = rings_after(scene, NULL);
  for (int k = 2 * lit_places(&scene->setup.room, places) - 1; k >= 0; k--) {
    struct lit_place *place = &places[k / 2];
    const char *touch = k % 2 ? place->as_ray : place->as_point;
    float *heights = rings_after(scene, touch), most = 0, distance = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
      if (fabsf(heights[i] - untouched[i]) <= most)
        continue;
      most = fabsf(heights[i] - untouched[i]);
      distance = glm_vec3_distance(points[i], place->point);
    }
    require(most > 0.002f && distance < 0.15f, "%s in %s answers %s by %g m, %g m away", name, room,
            touch, most, distance);
    free(heights);
  }
  free(untouched);
  free(points);
  scene_free(scene);
}

TEST(ripples_and_mirror_answer_where_they_are_touched_in_any_room) {
  for (const char *const *room = scene_rooms; *room; room++) {
    check_answers(*room, "ripples");
    check_answers(*room, "mirror");
  }
}
