#include "sim/engine/visitors.h"
#include "tests/support/scenes.h"

#define TICK (1.0f / 60)

struct floor {
  struct room_layout room;
  struct people people;
  struct visitors visitors;
  struct footstep steps[64];
  int step_count;
};

static struct floor *one_at(float x, float z) {
  static struct floor floor;
  floor = (struct floor){.people = {1, {{7, {x, 0, z}, .presence = 1}}}};
  room_layout_box(&floor.room, (double[]){20, 3, 8});
  return &floor;
}

static void walk(struct floor *floor, float east, float south, int ticks) {
  struct person *person = floor->people.items;
  for (int tick = 0; tick < ticks; tick++) {
    glm_vec3_copy((vec3){east, 0, south}, person->velocity);
    glm_vec3_muladds(person->velocity, TICK, person->position);
    visitors_follow(&floor->visitors, &floor->people, &floor->room, TICK);
    for (int i = 0; i < floor->visitors.step_count && floor->step_count < 64; i++)
      floor->steps[floor->step_count++] = floor->visitors.steps[i];
  }
}

// Adults at 1.3 m/s take steps of about 0.7 m, a little under two a second.
TEST(a_walker_takes_human_steps_left_and_right) {
  struct floor *floor = one_at(-8, 0);
  walk(floor, 1.3f, 0, 600);
  assert_between((floor->step_count - 2) / 10.0, 1.7, 2);
  for (struct footstep *step = floor->steps + 3; step < floor->steps + floor->step_count; step++) {
    assert_near(step->place[0] - step[-1].place[0], 0.7, 0.04);
    assert_true(step->left != step[-1].left);
    // With y up, the left of one who faces +x is -z.
    assert_near(step->place[2], step->left ? -0.1 : 0.1, 1e-4);
  }
}

TEST(one_who_stands_lands_at_once_and_then_only_shifts_their_weight) {
  struct floor *floor = one_at(1, 1);
  walk(floor, 0, 0, 1);
  assert_int_equal(floor->step_count, 2);
  for (int tick = 0; tick < 600; tick++) // as a tracker's noise
    walk(floor, tick % 2 ? 3 : -3, 0, 1);
  assert_between(floor->step_count, 8, 10);
  for (int i = 2; i < floor->step_count; i++) {
    assert_int_equal(floor->steps[i].kind, FOOTSTEP_SHIFT);
    assert_true(glm_vec3_eqv(floor->steps[i].place, floor->steps[i % 2].place));
  }
}

TEST(a_jump_leaves_no_steps_on_the_way) {
  struct floor *floor = one_at(-5, 0);
  walk(floor, 0, 0, 30);
  walk(floor, 120, 0, 5);
  assert_near(glm_vec3_norm(floor->visitors.items[0].floor.velocity), 0, 0);
  walk(floor, 0, 0, 30);
  assert_int_equal(floor->step_count, 4);
  assert_near(floor->steps[2].place[0], 5, 0.11);
}

TEST(a_wall_answers_one_who_is_near_or_has_no_floor_to_see) {
  struct floor *floor = one_at(2, -3.5f);
  const struct visitor *visitor = floor->visitors.items;
  walk(floor, 0, 0, 1);
  assert_near(glm_vec3_distance((float *)visitor->wall.place, (vec3){2, 1.2f, -4}), 0, 1e-4);
  assert_near(visitor->wall.strength, 1, 0);
  walk(floor, 0, 1, 120);
  assert_near(visitor->wall.strength, 0, 0);
  floor->room.lit.floor = false;
  walk(floor, 0, 0, 1);
  assert_between(visitor->wall.strength, 0.5, 1);
}

TEST(one_who_sways_in_a_corner_keeps_to_one_wall) {
  struct floor *floor = one_at(9.05f, -3);
  for (int i = 0; i < 6; i++) {
    walk(floor, i % 2 ? 0.2f : -0.2f, 0, 30);
    assert_int_equal(floor->visitors.items[0].wall_index, 1);
  }
}

TEST(a_full_crowd_on_one_spot_weighs_as_one_and_keeps_its_records) {
  struct floor *floor = one_at(0, 0);
  struct people *people = &floor->people;
  for (people->count = 0; people->count < PERSON_LIMIT; people->count++)
    people->items[people->count] = (struct person){(uint32_t)people->count + 1, .presence = 1};
  walk(floor, 0, 0, 1);
  double weight = 0;
  for (int i = 0; i < floor->visitors.step_count; i++)
    weight += floor->visitors.steps[i].weight;
  assert_near(weight, 2, 1e-3);
  // The first leaves, another comes, and one is nowhere.
  memmove(people->items, people->items + 1, (PERSON_LIMIT - 1) * sizeof(struct person));
  people->items[PERSON_LIMIT - 1].id = 1000;
  people->items[5].position[0] = NAN;
  walk(floor, 0, 0, 1);
  assert_int_equal(floor->visitors.count, PERSON_LIMIT - 1);
  assert_int_equal(floor->visitors.step_count, 2);
}
