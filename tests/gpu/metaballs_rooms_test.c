#include "tests/gpu/room_probes.h"

struct vertices {
  uint32_t count;
  vec3 places[];
};

static void *read_vertices(struct scene *scene) {
  uint32_t count;
  vec3 *places = test_channel(scene, "metaballs.vertices", &count);
  struct vertices *vertices = allocate(1, sizeof *vertices + count * sizeof(vec3));
  vertices->count = count;
  memcpy(vertices->places, places, count * sizeof(vec3));
  free(places);
  return vertices;
}

// New vertices are those that no old one is near.
static void compare_vertices(struct scene *scene, const void *untouched, const void *touched,
                             struct answer *answer) {
  (void)scene;
  struct vertices *before = (struct vertices *)untouched, *after = (struct vertices *)touched;
  for (uint32_t i = 0, match = 0; i < after->count; i++) {
    // The two lists are in much the same order, so each search starts at the last match.
    uint32_t tried = 0;
    for (; tried < before->count &&
           glm_vec3_distance2(after->places[i], before->places[match]) > 0.002f;
         tried++)
      match = (match + 1) % before->count;
    if (tried == before->count)
      answer_add(answer, after->places[i], 1);
  }
}

TEST(a_ball_grows_where_the_room_is_touched) {
  require_answers_in_rooms(
      &(struct probing){"metaballs", 3, {0.3, 0.7}, read_vertices, compare_vertices});
}

TEST(balls_are_behind_every_lit_wall_and_the_floor_at_all_times) {
  for (const char *const *name = scene_rooms; *name; name++) {
    struct scene *scene = test_embedded_scene_in(*name, "metaballs");
    const struct room_layout *room = &scene->setup.room;
    test_set(scene, "metaballs.speed", "20");
    for (int look = 0; look < 3; look++) {
      test_steps(scene, 8);
      struct vertices *vertices = read_vertices(scene);
      // A curved room's many walls count by eighths of its plan.
      int parts = room_is_curved(room) ? 12 : 1, on_walls[ROOM_CORNER_LIMIT] = {0}, on_floor = 0;
      for (uint32_t i = 0; i < vertices->count; i += 16) {
        const float *at = vertices->places[i];
        struct room_place place;
        room_nearest(room, &room->lit, (double[]){at[0], at[1], at[2]}, &place);
        assert_between(place.distance, 0, 1.6);
        (*(place.part == ROOM_FLOOR ? &on_floor : &on_walls[place.wall / parts]))++;
      }
      assert_between(on_floor, 20, INFINITY);
      for (int wall = 0; wall < room->corner_count; wall++)
        require(!room->lit.walls[wall] || on_walls[wall / parts] > 3, "%s: wall %d is bare", *name,
                wall);
      free(vertices);
    }
    scene_free(scene);
  }
}
