#include "sim/snowfall/hares.h"

#include "protocol/support/random.h"
#include "sim/geometry/room_place.h"

#define HOP_METRES 0.6
#define HOP_SECONDS 0.35
#define SHARPEST_TURN 0.45 // radians in a hop
#define PRINT_DEPTH 0.06f
enum { FIRST_HOPS = 9, GOAL_TRIES = 20 };

// Ahead and aside, in metres. The long hind feet land in front of the others.
static const struct {
  float from, to, aside;
} feet[] = {
    {0.1f, 0.19f, -0.085f}, {0.1f, 0.19f, 0.085f}, {-0.04f, -0.04f, 0}, {-0.18f, -0.18f, 0}};

static void choose_goal(struct hares *hares, double goal[2]) {
  const struct room_layout *room = hares->room;
  for (int tries = 0; tries < GOAL_TRIES; tries++) {
    for (int axis = 0; axis < 2; axis++)
      goal[axis] = room->low[axis] + random_between(&hares->random, 0, room->size[2 * axis]);
    if (room_depth(room, goal[0], goal[1]) > 0)
      return;
  }
}

static void leave_prints(const struct hare *hare, struct marks *marks) {
  const struct cells *cells = marks->pack->cells;
  vec3 ahead = {(float)cos(hare->heading), 0, (float)sin(hare->heading)};
  for (size_t i = 0; i < COUNT_OF(feet); i++) {
    vec3 beside = {(float)hare->place[0] - feet[i].aside * ahead[2], cell_side(cells),
                   (float)hare->place[1] + feet[i].aside * ahead[0]};
    struct mark mark = {
        .radius = fmaxf(0.04f, cell_side(cells)), .depth = PRINT_DEPTH, .packing = 0.9f};
    for (int axis = 0; axis < 3; axis++) {
      mark.from[axis] = beside[axis] + feet[i].from * ahead[axis];
      mark.to[axis] = beside[axis] + feet[i].to * ahead[axis];
    }
    mark.cell = cells_under(cells, mark.from);
    if (mark.cell < cells->count)
      marks_make(marks, &mark);
  }
}

static void hop(struct hares *hares, struct hare *hare, struct marks *marks) {
  double east = hare->goal[0] - hare->place[0], south = hare->goal[1] - hare->place[1];
  double turn = remainder(atan2(south, east) - hare->heading, 2 * M_PI);
  if (hypot(east, south) < 2 * HOP_METRES)
    choose_goal(hares, hare->goal);
  hare->heading = remainder(hare->heading + CLAMPED(turn, -SHARPEST_TURN, SHARPEST_TURN) +
                                random_between(&hares->random, -0.2, 0.2),
                            2 * M_PI);
  hare->place[0] += HOP_METRES * cos(hare->heading);
  hare->place[1] += HOP_METRES * sin(hare->heading);
  leave_prints(hare, marks);
  hare->wait = HOP_SECONDS;
  if (--hare->hops > 0)
    return;
  hare->hops = 5 + (int)random_below(&hares->random, 8);
  hare->wait = random_between(&hares->random, 5, 18);
}

void hares_start(struct hares *hares, struct marks *marks, const struct room_layout *room,
                 int count, uint64_t seed) {
  *hares = (struct hares){.count = count, .room = room, .random = seed};
  for (struct hare *hare = hares->each; hare < hares->each + count; hare++) {
    choose_goal(hares, hare->place);
    choose_goal(hares, hare->goal);
    hare->heading = atan2(hare->goal[1] - hare->place[1], hare->goal[0] - hare->place[0]);
    hare->hops = FIRST_HOPS;
    for (int i = 0; i < FIRST_HOPS; i++)
      hop(hares, hare, marks);
  }
}

void hares_step(struct hares *hares, struct marks *marks, double seconds) {
  for (struct hare *hare = hares->each; hare < hares->each + hares->count; hare++)
    if ((hare->wait -= seconds) <= 0)
      hop(hares, hare, marks);
}
