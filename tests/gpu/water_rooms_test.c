#include "tests/gpu/particle_testing.h"
#include "tests/gpu/room_probes.h"

#define RING(params) JSON({"simulations": {"p": {"type": "sph", "room": true, "gravity": 4, "compression": 0.04, "max_step": 0.01,) params "}}}"

// The particles, and then the middles of the floor's cells with their heights as y.
static void *read_water(struct scene *scene) {
  uint32_t count, cells;
  vec3 *particles = test_channel(scene, "water.position", &count);
  float *heights = test_channel(scene, "water.floor", &cells);
  vec3 *all = allocate(count + cells, sizeof *all);
  memcpy(all, particles, count * sizeof *all);
  const cJSON *layer = json_get(scene->manifest->message, "layers")->child;
  const cJSON *low = json_get(layer, "floor_low")->child;
  double cell = json_get(layer, "floor_cell")->valuedouble;
  uint32_t columns = scene_find_channel(scene, "water.floor")->format.columns;
  for (uint32_t i = 0; i < cells; i++) {
    uint32_t row = i / columns;
    all[count + i][0] = (float)(low->valuedouble + cell * (i % columns + 0.5));
    all[count + i][1] = heights[i];
    all[count + i][2] = (float)(low->next->valuedouble + cell * (row + 0.5));
  }
  free(particles);
  free(heights);
  return all;
}

static void compare_water(struct scene *scene, const void *untouched, const void *touched,
                          struct answer *answer) {
  vec3 *before = (vec3 *)untouched, *after = (vec3 *)touched;
  uint32_t count = scene_find_channel(scene, "water.position")->count;
  uint32_t cells = scene_find_channel(scene, "water.floor")->count;
  for (uint32_t i = 0; i < count + cells; i++) {
    double moved = glm_vec3_distance(before[i], after[i]);
    if (moved > 0.04 && (i >= count) == (answer->touched.part == ROOM_FLOOR))
      answer_add(answer, after[i], fmin(moved, 0.1));
  }
}

TEST(water_answers_where_it_is_touched_in_it_and_above_it) {
  require_answers_in_rooms(&(struct probing){"water", 6, {0.2, 0.8}, read_water, compare_water});
}

TEST(water_lies_on_the_walls_of_any_room_and_all_round_it) {
  for (const char *const *name = (const char *[]){"l_shape", "cylinder", "dome", NULL}; *name;
       name++) {
    struct scene *scene =
        test_scene_in(*name, RING(JSON("count": 1500, "fill": [0.9, 0.4], "rock": 10)));
    const struct room_layout *room = &scene->setup.room;
    test_touch(scene, JSON({"type": "press", "id": 1, "ray": {"origin": [0, 1.6, 0], "direction": [0, 0.4, -1]}}));
    test_steps(scene, 90);
    struct room_faces walls = {0};
    memset(walls.walls, true, sizeof walls.walls);
    struct cloud cloud = cloud_read(scene);
    int stretches[20] = {0};
    for (uint32_t i = 0; i < cloud.count; i++) {
      const float *at = cloud.positions[i];
      struct room_place place;
      room_nearest(room, &walls, (double[]){at[0], at[1], at[2]}, &place);
      assert_between(place.distance, 0, 0.003);
      stretches[(int)(20 * place.along / room_perimeter(room)) % 20]++;
    }
    for (int i = 0; i < 20; i++)
      assert_between(stretches[i], 30, 120);
    cloud_free(&cloud);
    scene_free(scene);
  }
}

// The liquid's rise against an untouched run, in shares of its depth, about a place on a wall.
static double rise_at(const struct cloud *touched, const struct cloud *still, double x, double z) {
  double sums[2] = {0};
  for (uint32_t i = 0; i < still->count; i++)
    for (int k = 0; k < 2; k++) {
      const float *at = (k ? touched : still)->positions[i];
      sums[k] += exp(-(pow(at[0] - x, 2) + pow(at[2] - z, 2)) / 0.18);
    }
  return sums[1] / sums[0] - 1;
}

enum { LOOKS = 40, TICKS_A_LOOK = 4, SETTLING = 90 };

struct crest {
  double x, z, rise;
  double sum, seconds; // of all its rises, and their mean time
};

// In the small room, finds how far and when the liquid rises at each of the places.
static void watch(const char *touch, struct crest *crests, int count) {
  struct scene *scene =
      test_scene_in("small", RING(JSON("count": 1200, "fill": [1, 0.25], "friction": 0)));
  struct cloud still[LOOKS];
  for (int run = 0; run < 2; run++) {
    scene_reset(scene);
    test_steps(scene, SETTLING);
    if (run)
      test_touch(scene, "%s", touch);
    for (int look = 0; look < LOOKS; look++) {
      test_steps(scene, TICKS_A_LOOK);
      struct cloud cloud = cloud_read(scene);
      if (!run) {
        still[look] = cloud;
        continue;
      }
      for (struct crest *crest = crests; crest < crests + count; crest++) {
        double rise = rise_at(&cloud, &still[look], crest->x, crest->z);
        if (rise <= 0)
          continue;
        crest->rise = fmax(crest->rise, rise);
        crest->sum += rise;
        crest->seconds += ((look + 1) * TICKS_A_LOOK / 60.0 - crest->seconds) * rise / crest->sum;
      }
      cloud_free(&cloud);
      cloud_free(&still[look]);
    }
  }
  scene_free(scene);
}

// The left corner is where the unrolled sheet is joined, and the right one is nothing to it.
TEST(a_wave_runs_round_both_corners_at_the_speed_of_shallow_water) {
  struct crest crests[] = {{-1.5, -1.5}, {-1.5, 0}, {1.5, -1.5}, {1.5, 0}, {0, 1.5}};
  watch(JSON({"type": "impulse", "point": [0, 0.2, -1.5], "radius": 0.9}), crests, 5);
  for (int side = 0; side < 4; side += 2) {
    assert_between(crests[side + 1].rise, 0.03, 1);
    // A wave of a few depths' length is somewhat slower than the longest, at √(g × depth).
    assert_between(1.5 / (crests[side + 1].seconds - crests[side].seconds) / sqrt(4 * 0.6), 0.7, 1);
  }
  assert_near(crests[1].rise, crests[3].rise, 0.3 * crests[3].rise);
  assert_between(crests[4].seconds, crests[1].seconds + 0.3, INFINITY);
}

TEST(a_wave_on_the_floor_lifts_the_walls_water_when_it_gets_there) {
  struct crest crests[] = {{0, -1.5}, {1.5, 0}};
  watch(JSON({"type": "impulse", "point": [0, 0, 0], "radius": 0.6, "strength": -3}), crests, 2);
  for (int i = 0; i < 2; i++) {
    assert_between(crests[i].rise, 0.006, 0.5);
    assert_between(crests[i].seconds, 1.5 / (0.55 * sqrt(4 * 0.6)) - 0.3, 2.4);
  }
}

TEST(a_tilted_room_has_one_level_on_its_walls_and_its_floor) {
  struct scene *scene =
      test_scene_in("small", RING(JSON("count": 500, "fill": [1, 0.3], "viscosity": 60)));
  test_set(scene, "p.gravity", "0.4,-4,0");
  test_steps(scene, 600);
  float *heights = test_channel(scene, "p.floor", NULL);
  const struct channel_format *grid = &scene_find_channel(scene, "p.floor")->format;
  double cell =
      json_get(json_get(scene->manifest->message, "layers")->child, "floor_cell")->valuedouble;
  const float *middle = heights + (size_t)grid->rows / 2 * grid->columns + grid->columns / 2;
  assert_near((middle[10] - middle[-10]) / (20 * cell), 0.1, 0.025);
  free(heights);
  scene_free(scene);
}

TEST(left_alone_the_walls_and_the_floor_come_to_rest) {
  struct scene *scene = test_scene_in("small", RING(JSON("count": 500, "fill": [0.8, 0.4])));
  test_steps(scene, 1500);
  uint32_t count;
  float *heights = test_channel(scene, "p.floor", &count);
  for (uint32_t i = 0; i < count; i++)
    assert_near(heights[i], 0, 0.06);
  free(heights);
  scene_free(scene);
}

static void check_finite(struct scene *scene) {
  struct cloud cloud = cloud_read(scene);
  cloud_free(&cloud);
  uint32_t count;
  float *heights = test_channel(scene, "p.floor", &count);
  for (uint32_t i = 0; i < count; i++)
    assert_between(heights[i], -100, 100);
  free(heights);
}

TEST(a_ring_repeats_and_is_safe_at_the_ends_of_its_ranges) {
  require_repeatable(RING(JSON("count": 600)),
                          JSON({"type": "press", "id": 1, "point": [-2, 2, -2]}), 20);
  for (int count = 1; count <= 200; count += 199) {
    struct scene *scene = test_scene(RING(JSON("count": %d)), count);
    run_at_extremes(scene, check_finite);
    scene_free(scene);
  }
}
