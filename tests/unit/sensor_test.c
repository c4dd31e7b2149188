#include "server/show/room/room_reader.h"
#include "tests/support/testing.h"

#include <stdio.h>

#define JSON(...) #__VA_ARGS__

static bool try_room(struct room *room, const char *shape, const char *sensors,
                     struct error *error) {
  char text[2048];
  snprintf(text, sizeof text, "{%s,\n\"sensors\": %s}", shape, sensors);
  return room_load(room, scratch_file("room.json", text, strlen(text)).text, error);
}

static struct room box_with(const char *sensors) {
  struct room room;
  struct error error;
  assert_ok(try_room(&room, JSON("size" : [10, 3, 8]), sensors, &error));
  return room;
}

static void assert_sees(const struct room *room, int index, double a, double b,
                        const double point[3]) {
  const struct sensor *sensor = &room->sensors[index];
  double place[2];
  sensor_locate(sensor, (double[]){a, b}, place);
  struct room_place found = sensor_room_place(&sensor->surface, &room->layout, place);
  for (int axis = 0; axis < 3; axis++)
    assert_near(found.point[axis], point[axis], 1e-5);
}

// clang-format off
TEST(lidars_look_where_their_heading_says) {
  struct room room = box_with(JSON({
    "a": {"type": "hokuyo", "address": "10.0.0.10", "position": [0.5, 3.9]},
    "b": {"type": "rplidar", "device": "/dev/ttyUSB0", "position": [-4.9, 0], "heading": 90},
    "c": {"type": "rplidar", "device": "/dev/ttyUSB1", "heading": 90, "mirrored": true},
    "d": {"type": "hokuyo", "address": "[::1]:9", "wall": "right", "position": [1, 3], "heading": 180}}));
  assert_int_equal(room.sensors[0].connection.address.port, 10940);
  assert_string_equal(room.sensors[3].connection.address.host, "::1");
  assert_sees(&room, 0, 1, 2, (double[]){1.5, 0, 1.9});
  assert_sees(&room, 1, 1, 2, (double[]){-2.9, 0, 1});
  assert_sees(&room, 2, 1, 2, (double[]){2, 0, -1});
  assert_sees(&room, 3, -1, 2, (double[]){5, 1, -2});
  room_free(&room);
}

TEST(a_picture_covers_its_surface_or_the_corners_given) {
  struct room room = box_with(JSON({
    "a": {"type": "augmenta", "listen": "0.0.0.0:12000"},
    "b": {"type": "camera", "device": "film.mp4", "wall": "back"},
    "c": {"type": "tuio", "listen": "3333", "corners": [[-3, -3], [3, -3], [1, 1], [-1, 1]]}}));
  assert_sees(&room, 0, 0, 0, (double[]){-5, 0, -4});
  assert_sees(&room, 0, 0.75, 1, (double[]){2.5, 0, 4});
  assert_sees(&room, 1, 0.1, 0, (double[]){4, 3, 4});
  assert_string_equal(room.sensors[1].connection.device, scratch_path("film.mp4").text);
  assert_sees(&room, 2, 1, 1, (double[]){1, 0, 1});
  assert_sees(&room, 2, 0.5, 0.5, (double[]){0, 0, 0}); // where the diagonals cross
  room_free(&room);

  struct error error;
  assert_ok(try_room(&room, JSON("cylinder": {"radius": 4, "height": 3, "arc": 180}),
                     JSON({"a": {"type": "camera", "device": "/dev/video0", "wall": "front"}}), &error));
  assert_sees(&room, 0, 0.5, 0.5, (double[]){0, 1.5, -4});
  room_free(&room);
}

TEST(ignored_areas_and_what_is_outside_are_not_watched) {
  struct room room;
  struct error error;
  assert_ok(try_room(&room, JSON("outline": [[0, 0], [6, 0], [6, 2], [2, 2], [2, 6], [0, 6]], "height": 3),
                     JSON({"a": {"type": "augmenta", "listen": "9", "ignore": [[[3, 0], [5, 0], [5, 2]]]}}), &error));
  static const double places[][3] = {{1, 5, true}, {4, 4, false}, {4.5, 0.5, false}, {3.5, 1.5, true},
                                     {-0.05, 1, true}, {-0.2, 1, false}, {NAN, 1, false}};
  for (size_t i = 0; i < COUNT_OF(places); i++)
    require(sensor_watches(room.sensors, &room.layout, places[i]) == (places[i][2] != 0), "place %zu", i);
  room_free(&room);
}

TEST(a_bad_sensor_is_refused_with_its_place_and_cause) {
  static const char *const cases[][2] = {
      {JSON({"a": {"type": "hokuio"}}), "room.json:2: sensors.a.type: unknown sensor \"type\" \"hokuio\"; did you mean \"hokuyo\""},
      {JSON({"a": {"type": "hokuyo"}}), "needs \"address\""},
      {JSON({"a": {"type": "hokuyo", "address": "10940"}}), "sensors.a.address: expected HOST:PORT"},
      {JSON({"a": {"type": "hokuyo", "address": "192.168.000.010"}}), "no leading zeros"},
      {JSON({"a": {"type": "hokuyo", "address": "http://x/"}}), "expected HOST:PORT"},
      {JSON({"a": {"type": "hokuyo", "address": "x", "position": [1, 0, 2]}}), "a.position: expected two numbers"},
      {JSON({"a": {"type": "augmenta", "listen": "9", "heading": 3}}), "unknown key \"heading\""},
      {JSON({"a": {"type": "augmenta", "listen": "9", "wall": 5}}), "numbered from 1 to 4"},
      {JSON({"a": {"type": "tuio", "listen": "9", "corners": [[0, 0], [1, 1], [1, 0], [0, 1]]}}), "no dent"},
      {JSON({"a": {"type": "tuio", "listen": "9", "ignore": [[[0, 0], [1, 1]]]}}), "3 to 32 corners"},
      {JSON({"a": {"type": "tuio", "listen": "9"}, "b": {"type": "augmenta", "listen": "9"}}), "sensor a has the same"},
      {JSON([]), "expected an object"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct room room;
    struct error error;
    require(!try_room(&room, JSON("size": [10, 3, 8]), cases[i][0], &error), "%s was accepted", cases[i][0]);
    require(strstr(error.message, cases[i][1]), "%s", error.message);
  }
}
// clang-format on
