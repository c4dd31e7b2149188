#include "sim/engine/visitors.h"

#include "protocol/support/memory.h"
#include "sim/geometry/outline.h"
#include "sim/geometry/room_place.h"

#include <assert.h>

#define FARTHEST 1e4f      // metres; one who is said to be beyond is left out
#define FASTEST 3.0f       // m/s that simulations are told of
#define JUMPING_SPEED 9.0f // m/s; nobody runs so fast indoors
#define STILL_SPEED 0.25f
#define SETTLING_SECONDS 1.5f
#define STARTING_SECONDS 0.3f
#define COMPANY_METRES 0.5f
// Metres from a wall within which it answers fully, and beyond which it does not.
#define WALL_NEAR 0.6f
#define WALL_FAR 1.5f
#define LEAST_NEARNESS_WITHOUT_FLOOR 0.7f
// Another wall takes over only when it is this much nearer, or a corner would flicker.
#define WALL_LOYALTY 0.25
#define WALL_JUMP 0.5f

struct wall_foot {
  int wall;
  double distance, along;
};

static struct wall_foot foot_of_wall(const struct room_layout *room, int wall, const vec3 place) {
  double share,
      distance = outline_side_distance((struct outline){room->corners, room->corner_count}, wall,
                                       (double[]){place[0], place[2]}, &share);
  share = CLAMPED(share, 1e-4, 1 - 1e-4); // so that it counts as on this wall
  return (struct wall_foot){
      wall, distance, room->starts[wall] + share * (room->starts[wall + 1] - room->starts[wall])};
}

static struct wall_foot choose_wall(const struct visitor *visitor, const struct room_layout *room) {
  struct wall_foot best = {-1, INFINITY};
  for (int wall = 0; wall < room->corner_count; wall++) {
    if (!room->lit.walls[wall])
      continue;
    struct wall_foot foot = foot_of_wall(room, wall, visitor->floor.place);
    best = foot.distance < best.distance ? foot : best;
  }
  if (visitor->wall_index < 0 ||
      fabs(remainder(best.along - visitor->along, room_perimeter(room))) < WALL_JUMP)
    return best;
  struct wall_foot kept = foot_of_wall(room, visitor->wall_index, visitor->floor.place);
  return kept.distance < best.distance + WALL_LOYALTY ? kept : best;
}

static void follow_wall(struct visitor *visitor, const struct room_layout *room) {
  struct wall_foot foot = choose_wall(visitor, room);
  if (foot.wall < 0)
    return;
  struct imprint *wall = &visitor->wall;
  struct room_place place =
      room_wall_place(room, foot.along, fmin(CHEST_HEIGHT, room_wall_rise(room) / 2));
  glm_vec3_copy(wall->place, wall->from);
  for (int axis = 0; axis < 3; axis++) {
    wall->place[axis] = (float)place.point[axis];
    wall->normal[axis] = (float)place.normal[axis];
  }
  if (visitor->wall_index < 0 || glm_vec3_distance(wall->from, wall->place) > WALL_JUMP)
    glm_vec3_copy(wall->place, wall->from);
  vec3 onward;
  glm_vec3_crossn(GLM_YUP, wall->normal, onward);
  glm_vec3_scale(onward, glm_vec3_dot(onward, visitor->floor.velocity), wall->velocity);
  visitor->wall_index = foot.wall;
  visitor->along = (float)foot.along;
  visitor->wall_nearness = 1 - glm_smoothstep(WALL_NEAR, WALL_FAR, (float)foot.distance);
  if (!room->lit.floor && room_depth(room, visitor->floor.place[0], visitor->floor.place[2]) > 0)
    visitor->wall_nearness = glm_lerp(LEAST_NEARNESS_WITHOUT_FLOOR, 1, visitor->wall_nearness);
  wall->strength = visitor->floor.strength * visitor->wall_nearness;
}

// Returns whether they have jumped.
static bool follow_floor(struct visitor *visitor, const struct person *person, float seconds) {
  struct imprint *floor = &visitor->floor;
  glm_vec3_copy(floor->place, floor->from);
  glm_vec3_copy((vec3){person->position[0], 0, person->position[2]}, floor->place);
  bool jumped = glm_vec3_distance(floor->from, floor->place) > JUMPING_SPEED * seconds;
  if (jumped)
    glm_vec3_copy(floor->place, floor->from);
  float speed = hypotf(person->velocity[0], person->velocity[2]);
  glm_vec3_zero(floor->velocity);
  if (!jumped && speed < FARTHEST)
    glm_vec3_scale((vec3){person->velocity[0], 0, person->velocity[2]},
                   FASTEST / fmaxf(speed, FASTEST), floor->velocity);
  // Quick at first, so that a newcomer shows at once.
  floor->strength = sqrtf(fminf(fmaxf(person->presence, 0), 1));
  bool still = !jumped && speed < STILL_SPEED;
  visitor->stillness =
      glm_clamp_zo(visitor->stillness + seconds / (still ? SETTLING_SECONDS : -STARTING_SECONDS));
  visitor->age += seconds;
  return jumped;
}

// Brings the person's record to `index`, among those from there on, or starts one.
static struct visitor *take_record(struct visitors *visitors, int index,
                                   const struct person *person) {
  struct visitor *items = visitors->items,
                 own = {person->id,
                        {{person->position[0], 0, person->position[2]}, {0, 1, 0}},
                        .wall_index = -1};
  int found = index;
  while (found < visitors->count && items[found].id != person->id)
    found++;
  if (found < visitors->count)
    own = items[found];
  if (found == visitors->count && found < PERSON_LIMIT)
    visitors->count++;
  if (found < PERSON_LIMIT)
    items[found] = items[index];
  items[index] = own;
  return &items[index];
}

static void share_out(struct visitors *visitors) {
  struct visitor *end = visitors->items + visitors->count;
  for (struct visitor *own = visitors->items; own < end; own++) {
    float company = 0;
    for (struct visitor *other = visitors->items; other < end; other++)
      company +=
          fmaxf(1 - glm_vec3_distance(own->floor.place, other->floor.place) / COMPANY_METRES, 0);
    own->share = 1 / company;
  }
  for (int i = 0; i < visitors->step_count; i++)
    visitors->steps[i].weight *= visitors->items[visitors->steps[i].visitor].share;
}

void visitors_follow(struct visitors *visitors, const struct people *people,
                     const struct room_layout *room, float seconds) {
  assert(people->count <= PERSON_LIMIT);
  int count = visitors->step_count = 0;
  for (const struct person *person = people->items; person < people->items + people->count;
       person++) {
    if (!(hypotf(person->position[0], person->position[2]) < FARTHEST))
      continue;
    struct visitor *visitor = take_record(visitors, count, person);
    bool jumped = follow_floor(visitor, person, seconds);
    follow_wall(visitor, room);
    struct footstep *steps = visitors->steps + visitors->step_count;
    int taken = gait_advance(&visitor->gait, visitor->floor.place, visitor->floor.velocity,
                             jumped || person->gone, seconds, steps);
    for (int i = 0; i < taken; i++)
      steps[i].visitor = count;
    visitors->step_count += taken;
    count++;
  }
  visitors->count = count;
  share_out(visitors);
}
