#include "server/room/sync.h"
#include "server/show/room/room.h"
#include "server/show/room/room_reader.h"
#include "tests/support/testing.h"

static void assert_ray(const struct room *room, const char *name, double u, double v,
                       const float eye[3], const double through[3]) {
  struct error error;
  float origin[3], direction[3];
  assert_ok(room_ray(room, name, u, v, eye, origin, direction, &error));
  double length =
      hypot(through[0] - origin[0], hypot(through[1] - origin[1], through[2] - origin[2]));
  for (int axis = 0; axis < 3; axis++)
    assert_near(origin[axis] + length * direction[axis], through[axis], 1e-5);
}

TEST(a_ray_passes_through_its_point_of_the_picture) {
  struct room room;
  struct error error;
  room_init(&room);
  room_add_projector(&room, "slope")->screen =
      (struct screen){{{-1, 0, -1}, {1, 0, -1}, {-1, 1.5, -2}}};
  const float eye[3] = {0.5f, 1.6f, 0}, on_wall[3] = {0, 1.25f, -2};
  assert_ray(&room, "slope", 0.75, 0, eye, (double[]){0.5, 1.5, -2});
  assert_ray(&room, "left", 0.25, 0.2, eye, (double[]){-2, 2, 1});
  assert_ray(&room, "floor", 1, 0, eye, (double[]){2, 0, -2});
  assert_ray(&room, "front", 0.5, 0.5, on_wall, (double[]){0, 1.25, -2});
  float origin[3], direction[3];
  assert_refused(room_ray(&room, "slop", 0, 0, eye, origin, direction, &error), ERROR_UNKNOWN_NAME,
                 "slope");
  assert_refused(room_ray(&room, "front", NAN, 0, eye, origin, direction, &error), ERROR_BAD_VALUE,
                 "no place");
  room_free(&room);
}

TEST(the_ray_of_a_projector_on_objects_meets_its_points_wherever_the_eye_is) {
  struct room room;
  struct error error;
  assert_ok(room_load(&room, source_path("docs/examples/statue.jsonc").text, &error));
  const struct lens_points *points = &room_find_projector(&room, "statue-left")->on_objects.points;
  assert_int_equal(points->count, 8);
  for (int i = 0; i < points->count; i++) {
    const double *point = points->items[i];
    float origin[3], direction[3];
    assert_ok(room_ray(&room, "statue-left", point[3], point[4], (float[]){1, 1, 1}, origin,
                       direction, &error));
    double length = hypot(point[0] - origin[0], hypot(point[1] - origin[1], point[2] - origin[2]));
    for (int axis = 0; axis < 3; axis++)
      assert_near(origin[axis] + length * direction[axis], point[axis], 1e-4);
  }
  room_free(&room);
}

// Reports `need` ten times a second, and checks that the delay never jumps.
static double follow(struct room_sync *sync, double need, double *now, int seconds) {
  for (int i = 0; i < 10 * seconds; i++) {
    double before = room_sync_delay(sync, *now);
    room_sync_follow(sync, need, *now);
    assert_near(room_sync_delay(sync, *now), before, 1e-12);
    *now += 0.1;
    assert_between(room_sync_delay(sync, *now) - before, -0.002001, 0.010001);
  }
  return room_sync_delay(sync, *now);
}

TEST(the_delay_rises_soon_falls_late_and_has_a_limit) {
  struct room_sync sync;
  double now = 1000;
  room_sync_init(&sync);
  assert_near(follow(&sync, 0.1, &now, 1), 0.105, 1e-9);
  assert_near(follow(&sync, 0.02, &now, 4), 0.105, 1e-9);
  assert_near(follow(&sync, 0.02, &now, 30), 0.025, 1e-9);
  assert_near(follow(&sync, 0.023, &now, 30), 0.025, 1e-9);
  assert_near(follow(&sync, 9, &now, 5), 0.25, 1e-9);
}
