#include "sim/boids/swimmer_places.h"
#include "sim/engine/scene.h"
#include "tests/support/scenes.h"

enum { STREAMED = offsetof(struct swimmer_motion, way) };

// A long tick covers more swimming in the same work.
static struct scene *tank(const char *room, const char *more) {
  struct scene *scene = test_scene_in(
      room, JSON({"simulations": {"school": {"type": "boids", "count": 32, "max_speed": 0.4, %s
            "sketches": true, "sketch_size": 0.6, "sketch_speed": 0.7, "residents": 1}}}),
                 more);
  scene->setup.rate = 10;
  return scene;
}

static void call_roll(struct scene *scene, const struct sketch_roll *roll) {
  scene->simulations[0].type->take_sketches(&scene->simulations[0], roll);
}

static struct sketch_roll roll_of(int count) {
  struct sketch_roll roll = {.count = count};
  for (int i = 0; i < count; i++)
    roll.entries[i].id = (uint32_t)i + 1;
  return roll;
}

// Zero if it does not swim.
static struct swimmer_motion motion_of(struct scene *scene, int id) {
  struct swimmer_motion motion = {0};
  int32_t *ids = test_channel(scene, "school.sketch_ids", NULL);
  char *motions = test_channel(scene, "school.sketches", NULL);
  for (size_t slot = 0; slot < SWIMMER_SLOTS; slot++)
    if (ids[slot] == id)
      memcpy(&motion, motions + slot * STREAMED, STREAMED);
  free(ids);
  free(motions);
  return motion;
}

static struct room_place place_of(const struct room_layout *room, const float position[3]) {
  struct room_place place;
  room_nearest(room, &room->lit, (double[]){position[0], position[1], position[2]}, &place);
  return place;
}

TEST(in_every_room_they_keep_swimming_just_behind_the_light_with_a_flank_to_it) {
  enum { COUNT = 8, LOOKS = 12 };
  for (const char *const *name = scene_rooms; *name; name++) {
    struct scene *scene = tank(*name, "\"shell\": 0.9,");
    const struct room_layout *room = &scene->setup.room;
    struct sketch_roll roll = roll_of(COUNT);
    call_roll(scene, &roll);
    vec3 last[COUNT];
    double way = 0, side_on = 0, upright = 0;
    for (int look = 0; look <= LOOKS; look++) {
      test_steps(scene, 25);
      for (int i = 0; i < COUNT; i++) {
        struct swimmer_motion motion = motion_of(scene, i + 1);
        struct room_place place = place_of(room, motion.position);
        vec3 flank, outwards;
        for (int axis = 0; axis < 3; axis++)
          outwards[axis] = (float)((motion.position[axis] - place.point[axis]) / place.distance);
        require(place.distance < 0.8, "%s: one is %g m away", *name, place.distance);
        glm_vec3_cross(motion.heading, motion.up, flank);
        side_on += fabsf(glm_vec3_dot(flank, outwards));
        upright += motion.up[1] > 0.3 || place.part == ROOM_FLOOR;
        way += look ? glm_vec3_distance(motion.position, last[i]) : 0;
        glm_vec3_copy(motion.position, last[i]);
      }
    }
    double speed = way / (COUNT * LOOKS * 2.5), looks = COUNT * (LOOKS + 1);
    require(speed > 0.25 && side_on > 0.85 * looks && upright > 0.95 * looks,
            "%s: %g m/s, %g side on, %g upright", *name, speed, side_on / looks, upright / looks);
    scene_free(scene);
  }
}

TEST(a_newcomer_waits_at_the_front_as_it_was_drawn_and_then_visits_every_wall) {
  struct scene *scene = tank("small", "\"shell\": 0.9,");
  struct sketch_roll roll = {{{1, true, .faces_left = true}}, 1};
  call_roll(scene, &roll);
  test_steps(scene, 10);
  struct swimmer_motion motion = motion_of(scene, 1);
  assert_near(motion.position[0], 0, 0.01);
  assert_between(motion.position[2], -2.1, -1.5);
  assert_near(motion.age, 1, 0.01);
  assert_true(motion.heading[0] < -0.99 && motion.up[1] > 0.99 && motion.size > 0.6);
  int walls = 0;
  for (int look = 0; look < 60 && walls != 15; look++) {
    test_steps(scene, 20);
    walls |= 1 << place_of(&scene->setup.room, motion_of(scene, 1).position).wall;
  }
  assert_int_equal(walls, 15);
  assert_true(motion_of(scene, -1).size == 0); // the resident has made way
  scene_free(scene);
}

TEST(one_that_is_removed_goes_at_once_and_one_that_makes_way_slowly) {
  struct scene *scene = tank("small", "\"bounds\": 4,");
  struct sketch_roll roll = roll_of(SKETCH_LIMIT);
  call_roll(scene, &roll);
  test_steps(scene, 1);
  float size = motion_of(scene, 1).size;
  assert_between(size, 0.1, 0.4); // so many must be small
  roll.entries[0].id = 1001;
  roll.entries[1].id = 1002;
  roll.retired[7] = 1;
  call_roll(scene, &roll);
  assert_true(motion_of(scene, 2).size == 0);
  test_steps(scene, 15);
  assert_near(motion_of(scene, 1).size / size, 0.5, 0.05);
  test_steps(scene, 16);
  assert_true(motion_of(scene, 1).size == 0);

  // All make way at once, which takes more slots than there are.
  for (int i = 0; i < SKETCH_LIMIT; i++) {
    roll.retired[i] = roll.entries[i].id;
    roll.entries[i].id = 2000 + (uint32_t)i;
  }
  call_roll(scene, &roll);
  scene_reset(scene);
  test_steps(scene, 30);
  for (int id = 2000; id < 2000 + SKETCH_LIMIT; id += 7) {
    struct swimmer_motion motion = motion_of(scene, id);
    assert_true(motion.size > 0);
    for (int axis = 0; axis < 3; axis++)
      assert_between(motion.position[axis], -2.6, 2.6);
  }
  scene_free(scene);
}
