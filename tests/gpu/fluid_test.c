#include "sim/fluid/sheet.h"
#include "sim/fluid/solver.h"
#include "sim/import/image.h"
#include "tests/support/scenes.h"

#define FLUID(params) "{\"simulations\": {\"f\": {\"type\": \"fluid\", " params "}}}"

static struct error error;

struct blot {
  double amount, x, y; // in texels
};

// Of one component of the dye.
static struct blot find_blot(struct scene *scene, int component) {
  const struct channel_format *format = &scene_find_channel(scene, "f.dye")->format;
  vec3 *dye = test_channel(scene, "f.dye", NULL);
  double sums[3] = {0};
  for (uint32_t y = 0; y < format->rows; y++)
    for (uint32_t x = 0; x < format->columns; x++) {
      double value = dye[y * format->columns + x][component];
      const double terms[] = {1, x + 0.5, y + 0.5};
      for (int k = 0; k < 3; k++)
        sums[k] += value * terms[k];
    }
  free(dye);
  return (struct blot){sums[0], sums[1] / sums[0], sums[2] / sums[0]};
}

static double mean_square(struct scene *scene, const char *name) {
  uint32_t count;
  float *values = test_channel(scene, name, &count);
  double sum = 0;
  count *= scene_find_channel(scene, name)->format.components;
  for (uint32_t i = 0; i < count; i++)
    sum += (double)values[i] * values[i];
  free(values);
  require(isfinite(sum), "%s is not finite", name);
  return sum / count;
}

// Ghia, Ghia and Shin (1982). Twice the speed and the viscosity settle in half the ticks.
TEST(the_lid_driven_cavity_matches_the_published_values) {
  static const double published[][2] = {{0.1719, -0.10150}, {0.2813, -0.15662}, {0.4531, -0.21090},
                                        {0.6172, -0.13641}, {0.7344, 0.00332},  {0.8516, 0.23151}};
  struct scene *scene = test_scene(FLUID(
      JSON("resolution": 64, "dye_resolution": 4, "viscosity": 0.02, "lid_speed": 2, "cycles": 3)));
  test_steps(scene, 300);
  vec2(*velocity)[64] = test_channel(scene, "f.velocity", NULL);
  for (size_t i = 0; i < COUNT_OF(published); i++) {
    double place = published[i][0] * 64 - 0.5, u = 0;
    for (int row = (int)place; row <= (int)place + 1; row++)
      u += (1 - fabs(place - row)) * (velocity[row][31][0] + velocity[row][32][0]) / 2;
    assert_near(u / 2, published[i][1], 0.015);
  }
  free(velocity);
  scene_free(scene);
}

TEST(a_lid_round_the_room_shears_the_fluid_evenly) {
  struct scene *scene = test_scene(
      FLUID(JSON("wrap": true, "resolution": 64, "viscosity": 10, "lid_speed": -1, "cycles": 1)));
  test_steps(scene, 40);
  vec2(*velocity)[64] = test_channel(scene, "f.velocity", NULL);
  for (int y = 0; y < 10; y++)
    for (int x = 0; x < 64; x++)
      assert_near(velocity[y][x][0], -(y + 0.5) / 10, 1e-3);
  free(velocity);
  scene_free(scene);
}

TEST(a_drag_stirs_and_colours_a_sheet_that_lies_flat) {
  struct scene *scene = test_scene(FLUID(
      JSON("resolution": 32, "size": [2, 1], "position": [5, 1, 0], "rotation": [-90, 0, 0])));
  test_touch(scene,
             JSON({"type": "drag", "ray": {"origin": [4.5, 3, -0.25], "direction": [0, -1, 0]},
                          "velocity": [1, 0, 0], "radius": 0.08, "color": "#ff0000"}));
  struct blot before = find_blot(scene, 0);
  assert_near(before.x, 16, 0.01);
  assert_near(before.y, 24, 0.01);
  assert_near(find_blot(scene, 1).amount, 0, 0);
  test_steps(scene, 10);
  struct blot after = find_blot(scene, 0);
  assert_between(after.x - before.x, 1, 0.5 * 32 * 10 / 60); // a round patch keeps half its speed
  assert_near(after.amount / before.amount, 1, 0.05);
  scene_free(scene);
}

// Half a turn round the room is a whole number of cells on every level of the multigrid.
TEST(the_seam_of_the_walls_is_like_any_other_corner) {
  vec3(*dyes[2])[128];
  for (int i = 0; i < 2; i++) {
    double side = i ? 1 : -1;
    struct scene *scene = test_scene(FLUID(JSON("wrap": true, "resolution": 64, "vorticity": 2)));
    for (int k = 0; k < 2; k++) // one stroke, from one wall to the next
      test_touch(
          scene,
          JSON({"type": "drag", "id": 1, "point": [%f, 1, %f], "velocity": [%f, 1, %f],
                              "radius": 0.3, "color": "#ffffff"}),
                side * (2 - 0.5 * k), side * (1.5 + 0.5 * k), -3 * side, 3 * side);
    test_steps(scene, 20);
    dyes[i] = test_channel(scene, "f.dye", NULL);
    scene_free(scene);
  }
  assert_between(dyes[0][9][0][0], 0.5, 1);
  for (int y = 0; y < 20; y++)
    for (int x = 0; x < 128; x++)
      assert_near(dyes[0][y][x][0], dyes[1][y][(x + 64) % 128][0], 0.005);
  free(dyes[0]);
  free(dyes[1]);
}

TEST(a_ray_lands_on_the_wall_where_it_leaves_the_room) {
  struct fluid_sheet sheet =
      fluid_sheet_place(&(struct fluid_params){.wrap = true}, (double[]){6, 3, 2});
  struct event event = {.origin = {true, {-9, 2, 0.5f}},
                        .direction = {true, {1, 0, 0}},
                        .velocity = {true, {0, 1, 2}}};
  float place[2], velocity[2];
  assert_true(fluid_sheet_locate(&sheet, &(struct touch){&event}, place, velocity));
  assert_near(place[0], 6 + 1.5, 1e-5);
  assert_near(place[1], 2, 1e-5);
  assert_true(velocity[0] == 2 && velocity[1] == 1);
  event.origin.value[2] = 1.5f;
  assert_false(fluid_sheet_locate(&sheet, &(struct touch){&event}, place, velocity));
}

// Linear interpolation, half a texel at a time, would take 0.31 off the peak.
TEST(dye_stays_sharp_and_fades_and_spreads_at_the_stated_rates) {
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  struct fluid_grid grid = fluid_grid_over((float[]){64, 4}, 64, true);
  static struct fluid_solver solver;
  fluid_solver_init(&solver, &gpu, grid, grid, NULL);
  for (int diffuses = 0; diffuses < 2; diffuses++) {
    static float dye[4][64][4], velocities[5][65][2];
    for (int i = 0; i < 4 * 64; i++) {
      dye[i / 64][i % 64][0] = expf(-powf((float)(i % 64) - 20, 2) / (2 * 9));
      velocities[i / 64][i % 64][0] = 0.5f;
    }
    fluid_solver_reset(&solver);
    fluid_image_fill(&solver.dye.colors, **dye);
    fluid_image_fill(&solver.velocities, **velocities);
    struct fluid_params params = {.cycles = 1, .fade = 0.01, .diffusion = 0.1 * diffuses};
    for (int i = 0; i < 40; i++)
      fluid_solver_step(&solver, &params, 1);
    fluid_image_read(&solver.dye.colors, **dye);
    double variance = 9 + 2 * params.diffusion * 40;
    for (int x = 0; x < 64; x++)
      assert_near(dye[1][x][0] / exp(-0.4),
                  sqrt(9 / variance) * exp(-pow(x - 40, 2) / (2 * variance)), 0.12);
  }
  gpu_close(&gpu);
}

TEST(drag_takes_energy_confinement_keeps_it_and_light_dye_rises) {
  struct scene *scene = test_scene(FLUID(JSON("resolution": 32, "cycles": 3)));
  const char *settings[][2] = {
      {"f.fade", "0"}, {"f.drag", "3"}, {"f.vorticity", "2"}, {"f.buoyancy", "2"}};
  double energies[4], heights[4];
  for (int i = 0; i < 4; i++) {
    scene_reset(scene);
    test_set(scene, settings[i][0], settings[i][1]);
    test_touch(scene,
               JSON({"type": "drag", "point": [0, 0, 0], "velocity": [0.1, 0, 0], "radius": 0.08}));
    test_steps(scene, 20);
    energies[i] = mean_square(scene, "f.velocity");
    heights[i] = find_blot(scene, 2).y;
    test_set(scene, settings[i][0], "0");
  }
  assert_near(energies[1] / energies[0], exp(-2 * 3 / 3.0), 0.005);
  assert_between(energies[2] / energies[0], 1.1, 10);
  assert_near(heights[0], 32, 0.05);
  assert_between(heights[3], 33, 32 + 64 * 0.5 * 2 / 9);
  scene_free(scene);
}

TEST(discs_images_and_objects_stand_in_the_way) {
  uint8_t mask[8][8];
  memset(mask, 255, sizeof mask);
  mask[1][1] = 0;
  struct bytes file = {0};
  image_encode(&(struct pixels){*mask, 8, 8, 1}, false, &file);
  struct scene *scene = test_scene(JSON({"objects": {"post": {"shape": "box", "size": 0.2, "position": [0.25, 0.25, 0]}},
            "simulations": {"f": {"type": "fluid", "on": "post", "resolution": 32,
                                  "obstacles": [[0, -0.25, 0.1]], "obstacle_image": "%s"}}}),
      scratch_file("mask.png", file.data, file.size).text);
  test_touch(scene, JSON({"type": "impulse", "point": [0.02, 0.01, 0], "radius": 0.5}));
  test_steps(scene, 2);
  vec2(*velocity)[32] = test_channel(scene, "f.velocity", NULL);
  for (int y = 0; y < 32; y++)
    for (int x = 0; x < 32; x++) {
      bool solid = (x / 4 == 1 && y / 4 == 6) || hypot(x - 15.5, y - 7.5) < 3.2 ||
                   fmax(fabs(x - 23.5), fabs(y - 23.5)) < 3.2;
      require(solid == (glm_vec2_norm(velocity[y][x]) == 0), "cell %d, %d", x, y);
    }
  free(velocity);
  bytes_free(&file);
  scene_free(scene);
}

TEST(the_ends_of_the_ranges_stay_finite) {
  static const char *const sheets[] = {
      JSON("size": 0.001, "resolution": 17, "viscosity": 10),
           JSON("size": [1000, 0.001], "resolution": 90, "viscosity": 1e-9, "cycles": 20),
                JSON("size": 1000, "resolution": 4, "wrap": true, "dye_resolution": 1),
                     JSON("resolution": 20, "obstacles": [[0, 0, 10000]])};
  for (size_t i = 0; i < COUNT_OF(sheets); i++) {
    struct scene *scene =
        test_scene(FLUID(JSON(%s, "vorticity": 100, "lid_speed": 100, "buoyancy": -100, "diffusion": 1,
                              "emitters": 2, "emitter_speed": 20)),
                         sheets[i]);
    for (int tick = 0; tick < 6; tick++) {
      test_touch(scene, JSON({"type": "%s", "id": 1, "point": [%d, 0, 0], "radius": %g, "strength": -1000,
                              "velocity": [10000, 10000, 0]}),
                              tick % 2 ? "drag" : "impulse", tick == 3 ? 9999 : 0,
                              tick % 3 ? 1e4 : 1e-6);
      test_steps(scene, 1);
    }
    mean_square(scene, "f.velocity");
    assert_between(mean_square(scene, "f.dye"), 0, 1);
    scene_free(scene);
  }
}

TEST(bad_obstacles_are_refused) {
  assert_refused(test_scene_try(FLUID(JSON("obstacles": [[0, 0, 1], [0, 1, 0]])), 1, &error),
                                ERROR_BAD_VALUE, "disc 2");
  assert_null(test_scene_try(FLUID(JSON("obstacle_image": "none.png")), 1, &error));
  assert_non_null(strstr(error.message, "none.png"));
}

TEST(the_ink_scene_paints_every_wall_and_repeats_after_a_reset) {
  struct scene *scene = test_embedded_scene("ink");
  uint32_t count, columns = scene_find_channel(scene, "ink.dye")->format.columns;
  vec3 *runs[2];
  for (int i = 0; i < 2; i++) {
    scene_reset(scene);
    test_steps(scene, 8);
    runs[i] = test_channel(scene, "ink.dye", &count);
  }
  assert_memory_equal(runs[0], runs[1], count * sizeof(vec3));
  double walls[4] = {0};
  for (uint32_t i = 0; i < count; i++)
    walls[i % columns * 4 / columns] += 4.0 * glm_vec3_max(runs[0][i]) / count;
  for (int wall = 0; wall < 4; wall++)
    assert_between(walls[wall], 0.1, 0.9);
  free(runs[0]);
  free(runs[1]);
  scene_free(scene);
}
