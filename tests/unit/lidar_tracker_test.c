// What one lidar makes of a room over time: of its furniture, of people who stand, and of hands.
#include "tests/support/testing.h"
#include "tests/unit/lidar_room.h"

static const struct lidar_model usual_lidar = {541, 180, 10, 0.015};
static struct lidar_room room;
static struct simulated_lidar *lidar;

static void start(struct lidar_model model) {
  room = (struct lidar_room){.random = 7};
  lidar_room_furnish(&room);
  free(lidar);
  lidar = simulated_lidar_new(model, 0, 3.9, 0);
}

struct counts {
  int least, most;
};

static struct counts watch(double seconds) {
  struct counts counts = {WALKER_LIMIT, 0};
  for (long i = 0; i < lround(seconds * lidar->model.rate); i++) {
    lidar_room_advance(&room, 1 / lidar->model.rate);
    simulated_lidar_scan(lidar, &room);
    counts.least = SMALLER(counts.least, lidar->tracker.target_count);
    counts.most = LARGER(counts.most, lidar->tracker.target_count);
  }
  return counts;
}

#define assert_always(seconds, count)      \
  do {                                     \
    struct counts counts = watch(seconds); \
    assert_int_equal(counts.least, count); \
    assert_int_equal(counts.most, count);  \
  } while (0)

static uint64_t id_at(double x, double z, double tolerance) {
  for (int i = 0; i < lidar->tracker.target_count; i++) {
    double place[2];
    simulated_lidar_locate(lidar, i, place);
    if (hypot(place[0] - x, place[1] - z) < tolerance)
      return lidar->tracker.targets[i].id;
  }
  fail_at(__FILE__, __LINE__, "nobody is at %g, %g", x, z);
}

static int count_new_echoes(void) {
  int count = 0;
  for (int beam = 0; beam < lidar->scan.count; beam++)
    count += lidar->tracker.echoes.is_new[beam];
  return count;
}

static void send_to(struct visitor *visitor, double x, double z) {
  visitor->goal[0] = x;
  visitor->goal[1] = z;
}

TEST(the_room_is_learned_in_two_seconds_while_people_walk_in_it) {
  for (int has_walls = 0; has_walls < 2; has_walls++) {
    start(fine_lidar);
    room.has_no_walls = !has_walls;
    for (int i = 0; i < 8; i++)
      lidar_room_add_roamer(&room);
    assert_always(1.9, 0);
    assert_false(background_is_learned(&lidar->tracker.background));
    assert_between(watch(1).most, 6, 8);
    room.visitor_count = 0;
    watch(2.5);
    assert_always(20, 0);
    assert_between(count_new_echoes(), 0, 2);
  }
}

TEST(one_who_stood_while_it_learned_is_found_on_moving_and_leaves_no_trace) {
  for (int has_walls = 0; has_walls < 2; has_walls++) {
    start(usual_lidar);
    room.has_no_walls = !has_walls;
    struct visitor *visitor = lidar_room_add(&room, 0.7, 1);
    assert_always(10, 0);
    send_to(visitor, -2, 1);
    watch(1);
    assert_always(40, 1);
    send_to(visitor, 0.7, 1);
    assert_always(20, 1);
    id_at(0.7, 1, 0.1);
  }
}

TEST(one_who_walked_in_may_stand_for_a_quarter_of_an_hour_but_not_for_ever) {
  start((struct lidar_model){361, 180, 5, 0.015});
  watch(3);
  struct visitor *visitor = lidar_room_add(&room, -2, 1);
  send_to(visitor, 1, 1);
  watch(6);
  uint64_t id = id_at(1, 1, 0.1);
  assert_always(15 * 60, 1);
  assert_int_equal(id_at(1, 1, 0.1), id);
  watch(7 * 60);
  assert_always(10, 0);
  send_to(visitor, 3, 0);
  watch(5);
  id_at(3, 0, 0.1);
}

TEST(beams_that_fall_elsewhere_in_each_turn_find_nobody_at_edges_and_keep_one_who_stands) {
  start(coarse_lidar);
  assert_always(60, 0);
  send_to(lidar_room_add(&room, -2, 1), 1, 1);
  watch(6);
  assert_always(60, 1);
  id_at(1, 1, 0.1);
}

TEST(a_moved_bench_and_a_chair_are_nobody_and_become_the_room) {
  start(usual_lidar);
  watch(3);
  room.benches[0] = (struct bench){{-1, 0}, {0.6, 0.4}};
  lidar_room_add_chair(&room, 2, 2);
  assert_always(0.5, 0);
  assert_between(count_new_echoes(), 50, 200);
  assert_always(5, 0);
  assert_between(count_new_echoes(), 0, 2);
  room.bench_count = 0;
  assert_always(10, 0);
  lidar_room_add(&room, 0, 0.1);
  watch(1);
  id_at(0, 0.1, 0.1);
}

TEST(a_bin_that_is_left_passes_for_a_person_for_two_minutes_only) {
  start(usual_lidar);
  watch(3);
  room.discs[room.disc_count++] = (struct disc){{1, 1}, 0.17};
  watch(140);
  assert_always(10, 0);
}

TEST(each_figure_is_one_person_in_the_right_place) {
  for (enum figure figure = FIGURE_LEGS; figure <= FIGURE_ONE_LEG; figure++) {
    start(fine_lidar);
    watch(2.1);
    struct visitor *visitor = lidar_room_add(&room, -3, 2);
    visitor->figure = figure;
    watch(0.5);
    uint64_t id = id_at(-3, 2, 0.1);
    for (int leg = 0; leg < 3; leg++) {
      send_to(visitor, leg == 0 ? 2 : leg == 1 ? 0.5 : 0, leg == 1 ? -2 : 2);
      for (int i = 0; i < 25; i++) {
        assert_always(0.2, 1);
        assert_int_equal(id_at(visitor->at[0], visitor->at[1], 0.25), id);
      }
      id_at(visitor->at[0], visitor->at[1], 0.1);
    }
  }
}

TEST(one_who_passes_behind_a_pillar_stays_the_same_and_weighs_less_meanwhile) {
  start(fine_lidar);
  room.discs[room.disc_count++] = (struct disc){{0, 2}, 0.25};
  watch(2.1);
  struct visitor *visitor = lidar_room_add(&room, -3, -0.5);
  send_to(visitor, 3, -0.5);
  watch(1);
  uint64_t id = id_at(visitor->at[0], visitor->at[1], 0.15);
  float least = lidar->tracker.targets[0].weight;
  assert_near(least, 1, 0);
  for (int i = 0; i < 40; i++) {
    assert_always(0.1, 1);
    assert_int_equal(id_at(visitor->at[0], visitor->at[1], 0.4), id);
    least = fminf(least, lidar->tracker.targets[0].weight);
  }
  assert_between(least, 1e-3, 0.24);
}

TEST(learning_again_makes_furniture_of_what_is_there) {
  start(usual_lidar);
  watch(3);
  lidar_room_add(&room, 1, 1);
  assert_int_equal(watch(1).most, 1);
  lidar_tracker_relearn(&lidar->tracker);
  assert_always(5, 0);
}

// The simulated floor stands for the wall.
static struct disc *start_at_wall(void) {
  start(fine_lidar);
  lidar->sensor.surface.is_wall = true;
  assert_always(3, 0);
  return &room.discs[room.disc_count];
}

static uint64_t hand_at(const struct disc *hand) {
  return id_at(hand->at[0], 2 * 3.9 - hand->at[1], 0.06); // a wall's second axis points ahead
}

TEST(a_hand_is_a_touch_from_its_first_scan_until_it_lifts) {
  struct disc *hands = start_at_wall();
  hands[0] = (struct disc){{-1, 2}, 0.04};
  hands[1] = (struct disc){{-1.4, 2}, 0.04};
  room.disc_count += 2;
  assert_always(0.025, 2);
  uint64_t moving = hand_at(&hands[0]), resting = hand_at(&hands[1]);
  for (int i = 0; i < 40; i++) {
    hands[0].at[0] += 2.5 / 40;
    assert_always(0.025, 2);
    assert_true(hand_at(&hands[0]) == moving && hand_at(&hands[1]) == resting);
  }
  room.disc_count -= 2;
  watch(0.075);
  assert_always(1, 0);
}

TEST(spread_fingers_are_one_touch_and_so_is_a_body_that_leans) {
  struct disc *parts = start_at_wall();
  for (int i = 0; i < 4; i++)
    parts[i] = (struct disc){{0.5 + 0.04 * i, 3}, 0.009};
  room.disc_count += 4;
  assert_always(1, 1);
  parts[0] = (struct disc){{0.5, 2.5}, 0.18};
  parts[1] = (struct disc){{0.15, 2.4}, 0.05};
  parts[2] = (struct disc){{0.9, 2.6}, 0.05};
  parts[3] = (struct disc){{0.7, 2.9}, 0.06};
  watch(0.1);
  assert_always(2, 1);
  watch(32); // as for a picture that was hung there
  assert_always(1, 0);
}
