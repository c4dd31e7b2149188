// Pictures in rooms that are no boxes: where they lie, what they light, and the rays through them.
#include "server/show/room/curved_room.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/screen.h"
#include "sim/geometry/room_place.h"
#include "tests/support/testing.h"

#include <string.h>

static bool read_room(struct room *room, const char *text, struct error *error) {
  struct json_document document;
  require(json_parse(&document, "room.json", text, strlen(text), error), "%s", error->message);
  bool ok = room_read(room, &document, document.root, error);
  json_free(&document);
  return ok;
}

static struct room room_of(const char *text) {
  struct room room;
  struct error error;
  assert_ok(read_room(&room, text, &error));
  return room;
}

struct ray {
  double origin[3], direction[3];
};

static struct ray ray_of(const struct room *room, const char *name, double u, double v,
                         const float eye[3]) {
  struct error error;
  float origin[3], direction[3];
  assert_ok(room_ray(room, name, u, v, eye, origin, direction, &error));
  return (struct ray){{origin[0], origin[1], origin[2]},
                      {direction[0], direction[1], direction[2]}};
}

// On the first of the room's surfaces in its way.
static void assert_lands(const struct room *room, struct ray ray, const double point[3]) {
  struct room_place place;
  require(room_cast(&room->layout, &room->layout.built, ray.origin, ray.direction, &place),
          "the ray meets nothing");
  for (int axis = 0; axis < 3; axis++)
    assert_near(place.point[axis], point[axis], 0.01);
}

TEST(a_touch_on_a_curved_picture_lands_at_its_place) {
  struct room room =
      room_of("{\"dome\": {\"radius\": 4, \"base\": 2}, \"projectors\": {"
              "\"eye\": {\"projection\": \"fisheye\"},"
              "\"tilted\": {\"projection\": \"fisheye\", \"tilt\": 30, \"heading\": 90,"
              "             \"field_of_view\": 120},"
              "\"map\": {\"projection\": \"equirectangular\", \"up\": [0.5, 1]},"
              "\"wall\": {\"projection\": \"cylindrical\", \"across\": [0.5, 1]}}}");
  const double half = sqrt(8), most = sqrt(12);
  for (int i = 0; i < 2; i++) {
    const float *eye = i ? (float[]){-1.5f, 1, 2} : (float[]){0, 1.6f, 0};
    assert_lands(&room, ray_of(&room, "eye", 0.5, 0.75, eye), (double[]){0, 2 + half, -half});
    assert_lands(&room, ray_of(&room, "eye", 0.75, 0.5, eye), (double[]){half, 2 + half, 0});
    assert_lands(&room, ray_of(&room, "tilted", 0.5, 0.75, eye), (double[]){most, 4, 0});
    assert_lands(&room, ray_of(&room, "map", 0.25, 2.0 / 3, eye), (double[]){-most, 4, 0});
    assert_lands(&room, ray_of(&room, "wall", 0.25, 0.75, eye), (double[]){half, 0.5, -half});
    assert_lands(&room, ray_of(&room, "eye", 1.5, 0.5, eye), (double[]){4, 2, 0});
  }
  assert_near(ray_of(&room, "wall", 0.5, 0.5, (float[]){9, 1, 0}).origin[0], 3.98, 1e-5);
  room_free(&room);
}

#define U_SHAPE                                                                         \
  "\"outline\": [[-2, -2], [8, -2], [8, 6], [5, 6], [5, 1], [2, 1], [2, 6], [-2, 6]], " \
  "\"height\": 3"

TEST(no_wall_stops_a_ray_to_another_surface) {
  struct room room = room_of("{" U_SHAPE "}");
  const float eyes[][3] = {{0, 1.6f, 0}, {-1, 1.2f, 5}, {7, 1.8f, 4.5f}};
  for (int i = 0; i < 3 * room.projector_count; i++) {
    const struct projector *projector = &room.projectors[i / 3];
    for (int step = 0; step < 9; step++) {
      double u = 0.06 + 0.11 * step, v = 0.1 + 0.2 * (step % 5), point[3];
      screen_point(&projector->screen, u, 1 - v, point);
      if (room_depth(&room.layout, point[0], point[2]) > -1e-9)
        assert_lands(&room, ray_of(&room, projector->name, u, v, eyes[i % 3]), point);
    }
  }
  room_free(&room);
}

TEST(a_wall_that_the_eye_sees_badly_has_a_viewpoint_of_its_own) {
  struct room room = room_of("{" U_SHAPE "}");
  const float near_origin[3] = {0, 1.6f, 0}, before_it[3] = {7, 1.2f, 3};
  struct ray own = ray_of(&room, "wall-4", 0.3, 0.3, near_origin);
  struct ray tracked = ray_of(&room, "wall-4", 0.3, 0.3, before_it);
  struct ray shared = ray_of(&room, "wall-1", 0.9, 0.3, near_origin);
  for (int axis = 0; axis < 3; axis++) {
    assert_near(own.origin[axis], ((double[]){6.5, 1.6, 3.5})[axis], 1e-5);
    assert_near(tracked.origin[axis], before_it[axis], 1e-5);
    assert_near(shared.origin[axis], near_origin[axis], 1e-5);
  }
  room_free(&room);
}

TEST(walls_are_numbered_as_in_the_file_whichever_way_it_goes_round) {
  struct room room = room_of("{\"outline\": [[-2, -2], [-2, 3], [4, 3], [4, -2]], \"height\": 3,"
                             "\"projectors\": {\"a\": {\"wall\": 2}}}");
  const struct screen *back = &room.projectors[0].screen;
  assert_near(back->corners[0][0], 4, 0);
  assert_near(back->corners[0][2], 3, 0);
  assert_near(back->corners[1][0], -2, 0);
  assert_near(room_faces_area(&room.layout, &room.layout.lit), 18, 1e-9);
  room_free(&room);
  room = room_of("{\"outline\": [[-2, -2], [-2, 3], [4, 3], [4, -2]], \"height\": 3}");
  assert_near(room_find_projector(&room, "wall-2")->screen.corners[1][2], 3, 0);
  assert_near(room_find_projector(&room, "wall-2")->screen.corners[0][2], 3, 0);
  room_free(&room);
}

static void assert_lit(const char *text, double degrees, bool floor) {
  struct room room = room_of(text);
  int walls = 0;
  for (int i = 0; i < room.layout.corner_count; i++)
    walls += room.layout.lit.walls[i];
  assert_near(3.75 * walls, degrees, 1e-9);
  assert_near(room.layout.lit.floor, floor, 0);
  room_free(&room);
}

#define RING "{\"cylinder\": {\"radius\": 4, \"height\": 3}, \"projectors\": {\"a\": "
#define DOME "{\"dome\": {\"radius\": 4}, \"projectors\": {\"a\": "

TEST(a_curved_room_is_lit_where_its_pictures_lie) {
  assert_lit("{\"cylinder\": {\"radius\": 4, \"height\": 3, \"arc\": 270}}", 270, true);
  assert_lit("{\"dome\": {\"radius\": 4}}", 360, true);
  assert_lit(RING "{\"wall\": \"floor\"}}}", 0, true);
  assert_lit(RING "{\"projection\": \"cylindrical\", \"field_of_view\": 90, \"heading\": 180}}}",
             90, false);
  assert_lit(DOME "{\"projection\": \"fisheye\", \"across\": [0.5, 1]}}}", 180, false);
}

TEST(the_default_pictures_of_a_round_wall_cover_it_once) {
  const char *const rooms[] = {"{\"cylinder\": {\"radius\": 4, \"height\": 3, \"arc\": 270}}",
                               "{\"cylinder\": {\"radius\": 1, \"height\": 9, \"arc\": 40}}",
                               "{\"cylinder\": {\"radius\": 90, \"height\": 2}}"};
  for (int i = 0; i < 3; i++) {
    struct room room = room_of(rooms[i]);
    double degrees = 0, shares[4];
    for (int k = 0; k < room.projector_count - 1; k++) {
      const double *across = room.projectors[k].curve.across;
      curve_overlaps(&room, &room.projectors[k], shares);
      degrees += (across[1] - across[0]) * (1 - (shares[0] + shares[1]) / 2);
    }
    assert_near(degrees, ((double[]){270, 40, 360})[i], 1e-6);
    room_free(&room);
  }
}

TEST(a_bad_picture_is_named) {
  static const char *const cases[][2] = {
      {RING "{\"wall\": \"front\"}}}", "projectors.a: this room has no flat wall"},
      {RING "{\"wall\": \"floor\", \"tilt\": 3}}}", "\"tilt\" goes with a curved \"projection\""},
      {RING "{\"projection\": \"cylindrical\", \"tilt\": 3}}}", "upright"},
      {RING "{\"projection\": \"cylindrical\", \"across\": [-1, 1]}}}", "more than a turn"},
      {DOME "{\"projection\": \"fisheye\", \"field_of_view\": 0}}}", "a.field_of_view"},
      {DOME "{\"projection\": \"fisheye\", \"across\": [0, 0.1], \"up\": [0, 0.1]}}}", "circle"},
      {DOME "{\"projection\": \"equirectangular\", \"up\": [0, 1.5]}}}", "beyond a pole"},
      {"{" U_SHAPE ", \"projectors\": {\"a\": {\"wall\": 9}}}", "from 1 to 8; there is no 9"},
      {"{" U_SHAPE ", \"projectors\": {\"a\": {\"wall\": 1.5}}}", "there is no 1.5"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    struct room room;
    struct error error;
    assert_refused(read_room(&room, cases[i][0], &error), ERROR_BAD_VALUE, cases[i][1]);
  }
}
