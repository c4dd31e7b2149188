// Paint on the room's own surfaces, and the scene that has it.
#include "server/show/show.h"
#include "sim/geometry/texel_map.h"
#include "tests/gpu/lit_places.h"
#include "tests/gpu/spraying.h"

#include <stdio.h>
#include <unistd.h>

// The embedded scene. With no resolution it keeps its own.
static struct scene *load_spray(const char *room, const struct path *state,
                                const char *resolution) {
  struct error error;
  struct show show;
  int index;
  char file[64];
  snprintf(file, sizeof file, "docs/examples/rooms/%s.json", room ? room : "");
  assert_ok(show_load(&show, NULL, room ? source_path(file).text : NULL, true, &error) &&
            show_find_scene(&show, "spray", &index, &error));
  struct scene_spec *spec = &show.scenes[index].spec;
  assert_ok(!resolution || scene_spec_set_text(spec, "spray.resolution", resolution, &error));
  struct scene_setup setup = {
      test_device(),           1, 60, 1, .state_folder = state ? state->text : NULL,
      .room = show.room.layout};
  struct scene *scene = scene_load(spec, &setup, &error);
  assert_ok(scene);
  show_free(&show);
  return scene;
}

// Texels to a metre of the floor.
static double density_of(const struct scene *scene) {
  struct error error;
  int index;
  assert_ok(scene_spec_find_object(&scene->spec, "floor", &index, &error));
  const struct mesh *floor = &scene->objects[index].mesh;
  double share = 0;
  for (uint32_t t = 0; t < floor->triangle_count; t++)
    share += fabs(triangle_atlas_area(floor, t));
  return sqrt(share / mesh_area(floor)) *
         scene_find_channel((struct scene *)scene, "spray.paint")->format.columns;
}

TEST(the_scene_paints_a_round_spot_where_it_is_touched_in_any_room) {
  for (const char *const *room = scene_rooms; *room; room++) {
    struct scene *scene = load_spray(*room, NULL, NULL);
    struct lit_place places[3];
    int count = lit_places(&scene->setup.room, places);
    for (int k = 0; k < count; k++)
      test_touch(scene, "{\"type\": \"spray\", \"angle\": 7, %s}", places[k].as_ray);
    struct sprayed paint = sprayed_read_from(scene, "spray");
    int covers[3] = {0};
    for (uint32_t i = 0; i < paint.count; i++) {
      bool near = !paint.paint[i][3];
      for (int k = 0; k < count && !near; k++) {
        near = glm_vec3_distance(paint.points[i], places[k].point) < 0.3f;
        covers[k] = near ? LARGER(covers[k], paint.paint[i][3]) : covers[k];
      }
      require(near, "%s has stray paint at %g, %g, %g", *room, paint.points[i][0],
              paint.points[i][1], paint.points[i][2]);
    }
    for (int k = 0; k < count; k++)
      require(covers[k] > 200, "%s has no paint at %s", *room, places[k].as_point);
    printf("%s: %.0f texels a metre\n", *room, density_of(scene));
    assert_between(density_of(scene), 120, 200);
    sprayed_free(&paint);
    scene_free(scene);
  }
}

TEST(paint_from_outside_covers_a_far_corner_with_no_gap) {
  struct scene *scene = test_scene(JSON({"objects": {"room": {"shape": "room"}},
    "simulations": {"s": {"type": "spray", "on": "room", "resolution": 512, "softness": 0.1}}}));
  test_touch(scene, JSON({"type": "spray", "angle": 12,
                          "ray": {"origin": [-4, 2.4, 4], "direction": [6, -2.4, -6]}}));
  struct sprayed paint = sprayed_read(scene);
  int checked = 0;
  for (uint32_t i = 0; i < paint.count; i++) {
    if (glm_vec3_distance(paint.points[i], (vec3){2, 0, -2}) < 0.6f) {
      assert_int_equal(paint.paint[i][3], 255);
      checked++;
    }
  }
  assert_true(checked > 1000);
  sprayed_free(&paint);
  scene_free(scene);
}

static struct path kept_file(const struct path *state, const char *name) {
  struct path path;
  struct error error;
  assert_ok(path_format(path.text, &error, "%s/paintings/spray/spray/%s", state->text, name));
  return path;
}

// The first release painted a yard of planes, 5.5 × 2.75 × 5.7 m, with one spot on each. All
// but their tops lay 6 cm deep in the corners.
static struct path state_with_yard(const char *name) {
  static const char *const files[] = {"painting.png", "painting.surface"};
  struct path state = scratch_path(name);
  struct error error;
  assert_ok(folder_create(kept_file(&state, "").text, 0700, &error));
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    char source[64];
    struct bytes file = {0};
    snprintf(source, sizeof source, "tests/fixtures/painting/yard/%s", files[i]);
    assert_ok(file_read(source_path(source).text, 100000, &file, &error) &&
              file_write(kept_file(&state, files[i]).text, file.data, file.size, &error));
    bytes_free(&file);
  }
  return state;
}

static void assert_spot(const struct sprayed *paint, uint32_t rgb, const vec3 middle,
                        float within) {
  vec3 sum = {0};
  float count = 0;
  for (uint32_t i = 0; i < paint->count; i++) {
    const uint8_t *p = paint->paint[i];
    if (p[3] > 128 && (uint32_t)(p[0] << 16 | p[1] << 8 | p[2]) == rgb) {
      glm_vec3_add(sum, paint->points[i], sum);
      count++;
    }
  }
  glm_vec3_divs(sum, count, sum);
  require(count > 3 && glm_vec3_distance(sum, (float *)middle) < within,
          "the spot of #%06x is at %g, %g, %g", rgb, sum[0], sum[1], sum[2]);
}

static struct sprayed visit(const char *room, const struct path *state) {
  struct scene *scene = load_spray(room, state, "400");
  struct sprayed paint = sprayed_read_from(scene, "spray");
  scene_free(scene);
  return paint;
}

TEST(the_yards_painting_moves_onto_the_room) {
  struct path state = state_with_yard("moved");
  struct sprayed paint = visit(NULL, &state);
  assert_spot(&paint, 0xff0000, (vec3){1.041f, 1.85f, -2}, 0.03f);
  assert_spot(&paint, 0x00ff00, (vec3){-2, 1.85f, 1.004f}, 0.03f);
  assert_spot(&paint, 0x0000ff, (vec3){2, 1.85f, 1.004f}, 0.03f);
  assert_spot(&paint, 0xffff00, (vec3){-1.041f, 1.85f, 2}, 0.03f);
  assert_spot(&paint, 0xff00ff, (vec3){1.041f, 0, 1.004f}, 0.03f);
  assert_spot(&paint, 0x00ffff, (vec3){1.12f, 0.474f, -1.59f}, 0.03f); // the pillar
  sprayed_free(&paint);
  assert_false(access(kept_file(&state, "../spray.aside-1/painting.png").text, F_OK));
}

TEST(another_room_starts_with_a_copy_and_leaves_the_painting_whole) {
  struct path state = state_with_yard("toured");
  // The yard's front may be stretched to 1.3 × 5.38 m × 4 / 2.69 of the hall's 14 m.
  struct sprayed paint = visit("hall", &state);
  assert_spot(&paint, 0xff0000, (vec3){2.706f, 2.959f, -4}, 0.06f);
  sprayed_free(&paint);
  struct sprayed before = visit(NULL, &state);

  struct scene *scene = load_spray("dome", &state, "400");
  paint = sprayed_read_from(scene, "spray");
  assert_true(sprayed_area(&paint) > 50);
  sprayed_free(&paint);
  scene_reset(scene);
  scene_free(scene);
  paint = visit("dome", &state);
  assert_int_equal(sprayed_area(&paint), 0);
  sprayed_free(&paint);

  paint = visit(NULL, &state);
  assert_spot(&paint, 0xff0000, (vec3){1.041f, 1.85f, -2}, 0.03f);
  assert_true(sprayed_difference(&before, &paint) == 0);
  sprayed_free(&paint);
  sprayed_free(&before);
}
