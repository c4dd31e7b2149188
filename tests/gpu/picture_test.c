#include "sim/picture/picture.h"
#include "tests/gpu/picture_testing.h"

// A media's state starts with its picture.
static struct picture *picture_of(struct scene *scene) {
  return scene->simulations[0].state;
}

static bool locate(struct scene *scene, const float point[3], float at[2], float *radius) {
  struct event event = {.point = {.given = true}};
  memcpy(event.point.value, point, sizeof(vec3));
  struct touch touch = touch_locate(&event, scene->objects, scene->spec.object_count);
  return picture_locate(picture_of(scene), &touch, at, radius);
}

#define assert_at(scene, x, y, z, u, v)                                            \
  do {                                                                             \
    float at[2];                                                                   \
    require(locate(scene, (float[]){x, y, z}, at, NULL), "it misses the picture"); \
    assert_near(at[0], u, 2e-3);                                                   \
    assert_near(at[1], v, 2e-3);                                                   \
  } while (0)

static struct scene *square_image_on(const char *object, const char *members) {
  return test_scene(JSON({"objects": {"o": %s}, "simulations":
                          {"m": {"type": "media", "on": "o", "file": "%s", "resolution": 16, %s}}}),
                          object, quartered_png("square.png", 8, 8).text, members);
}

TEST(an_image_is_contained_or_covers_or_is_stretched) {
  const char *quad = JSON({"shape": "quad", "size": [4, 2], "position": [0, 1, 0]});
  struct scene *scene = square_image_on(quad, JSON("fit": "auto"));
  assert_at(scene, -0.5f, 1.5f, 0, 0.25, 0.75);
  float place[2], radius = 0.5f;
  assert_false(locate(scene, (float[]){-1.5f, 1, 0}, place, NULL));
  assert_true(locate(scene, (float[]){0, 1, 0}, place, &radius));
  assert_near(radius, 0.25, 1e-4);
  scene_free(scene);
  scene = square_image_on(quad, JSON("fit": "cover"));
  assert_at(scene, -1, 1.5f, 0, 0.25, 0.625);
  scene_free(scene);
  scene = square_image_on(quad, JSON("fit": "stretch"));
  assert_at(scene, -1, 1.5f, 0, 0.25, 0.75);
  scene_free(scene);
}

// The room is 4 × 2.5 × 4 m.
TEST(a_room_is_covered_wall_by_wall_or_all_round_from_the_front) {
  const char *room = JSON({"shape": "room", "faces": ["walls", "floor", "ceiling"]});
  struct scene *scene = square_image_on(room, JSON("fit": "stretch"));
  assert_at(scene, -1, 2, -2, 0.25, 0.8);
  assert_at(scene, 2, 2, -1, 0.25, 0.8);
  assert_at(scene, 1, 2, 2, 0.25, 0.8);
  assert_at(scene, -1, 0, -1, 0.25, 0.75);
  assert_at(scene, -1, 2.5f, -1, 0.25, 0.25);
  scene_free(scene);
  scene = square_image_on(room, JSON("fit": "stretch", "mapping": "around"));
  assert_true(picture_of(scene)->layout.wraps);
  assert_at(scene, 0, 1.25f, -2, 0.5, 0.5);
  assert_at(scene, 2, 1.25f, 0, 0.75, 0.5);
  assert_at(scene, -1, 1.25f, 2, 1 / 16.0, 0.5);
  assert_at(scene, 1, 0, -1, 9 / 16.0, 3 / 10.5);
  assert_at(scene, 1, 2.5f, -1, 9 / 16.0, 7.5 / 10.5);
  scene_free(scene);
  scene = square_image_on(JSON({"shape": "room", "faces": ["left", "front"]}),
                                JSON("fit": "stretch", "mapping": "around"));
  assert_at(scene, -2, 1.25f, 0, 0.25, 0.5);
  assert_at(scene, 0, 1.25f, -2, 0.75, 0.5);
  scene_free(scene);
  scene = square_image_on(room, JSON("mapping": "panorama"));
  assert_at(scene, 2, 1.6f, 0, 0.75, 0.5);
  assert_at(scene, 0, 0, -1.6f, 0.5, 0.25);
  scene_free(scene);
}

// Returns the share of the texels whose place, when touched, gives that same texel.
static double share_that_agree(struct scene *scene) {
  struct picture *picture = picture_of(scene);
  int count = picture->columns * picture->rows, agreeing = 0;
  float(*points)[4] = allocate((size_t)count, sizeof *points);
  glBindTexture(GL_TEXTURE_2D, picture_surface(picture).points);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, points);
  int placed = 0;
  for (int i = 0; i < count; i++) {
    float at[2];
    if (points[i][3] == 0)
      continue;
    placed++;
    require(locate(scene, points[i], at, NULL), "a texel's place is not in the picture");
    agreeing += (int)(at[0] * (float)picture->columns) == i % picture->columns &&
                (int)(at[1] * (float)picture->rows) == i / picture->columns;
  }
  free(points);
  assert_between(placed, 0.2 * count, count);
  return (double)agreeing / placed;
}

// Those that do not agree are the padding round the edges.
TEST(each_texels_place_is_where_a_touch_finds_it_in_every_room) {
  static const char *const mappings[] = {"around", "each", "panorama"};
  for (const char *const *room = scene_rooms; *room; room++)
    for (size_t i = 0; i < COUNT_OF(mappings); i++) {
      struct scene *scene = test_scene_in(
          *room, JSON({"objects": {"o": {"shape": "room", "spacing": 1}}, "simulations": {"m":
                       {"type": "media", "on": "o", "file": "%s", "resolution": 96, "fit": "stretch", "mapping": "%s"}}}),
                       quartered_png("square.png", 8, 8).text, mappings[i]);
      double share = share_that_agree(scene);
      require(share > 0.65, "%s, %s: only %.2f agree", *room, mappings[i], share);
      scene_free(scene);
    }
}

TEST(places_and_normals_follow_an_object_that_moves) {
  static const char *const mappings[] = {JSON("mapping": "uv"), JSON("mapping": "front"),
                                                                     JSON("mapping": "around"),
                                                                          JSON("mapping": "atlas")};
  for (size_t i = 0; i < COUNT_OF(mappings); i++) {
    struct scene *scene = square_image_on(
        JSON({"shape": "sphere", "segments": 60, "size": 2, "spin": [0, 500, 300], "orbit": 1}),
              mappings[i]);
    picture_surface(picture_of(scene));
    test_steps(scene, 20);
    assert_between(share_that_agree(scene), i < 3 ? 0.75 : 0.4, 1);
    struct picture_surface surface = picture_surface(picture_of(scene));
    float points[256][4], normals[256][4];
    glBindTexture(GL_TEXTURE_2D, surface.points);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, points);
    glBindTexture(GL_TEXTURE_2D, surface.normals);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, normals);
    for (int texel = 0; texel < 256; texel++)
      for (int k = 0; points[texel][3] > 0 && k < 3; k++)
        assert_near(points[texel][k], scene->objects[0].to_world[3][k] + normals[texel][k], 0.01);
    scene_free(scene);
  }
}
