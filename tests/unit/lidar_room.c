#include "tests/unit/lidar_room.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"

#define DROPOUTS 0.02
#define BLURRED_EDGES 0.2

const struct lidar_model fine_lidar = {1081, 270, 40, 0.015},
                         slow_lidar = {800, 359.55, 10, 0.02, true},
                         coarse_lidar = {400, 359.1, 10, 0.02, true};

struct simulated_lidar *simulated_lidar_new(struct lidar_model model, double x, double z,
                                            double heading) {
  struct simulated_lidar *lidar = allocate(1, sizeof *lidar);
  lidar->sensor.placement = (struct sensor_placement){{x, z}, heading};
  lidar->model = model;
  lidar->scan.count = model.count;
  lidar->scan.first = (float)(-model.degrees / 2 * M_PI / 180);
  lidar->scan.step = -2 * lidar->scan.first / (float)(model.count - 1);
  lidar->scan.spread = 1;
  return lidar;
}

void simulated_lidar_locate(const struct simulated_lidar *lidar, int target, double place[2]) {
  const float *at = lidar->tracker.targets[target].at;
  sensor_locate(&lidar->sensor, (double[]){at[0], at[1]}, place);
}

static double range_to_box(const double from[2], const double way[2], const struct bench *box) {
  double enters = -INFINITY, leaves = INFINITY;
  for (int axis = 0; axis < 2; axis++) {
    double a = (box->low[axis] - from[axis]) / way[axis];
    double b = (box->high[axis] - from[axis]) / way[axis];
    enters = LARGER(enters, SMALLER(a, b));
    leaves = SMALLER(leaves, LARGER(a, b));
  }
  return enters > leaves || leaves < 0 ? INFINITY : enters > 0 ? enters : leaves;
}

static void meet_disc(struct simulated_lidar *lidar, struct disc disc) {
  const struct sensor_placement *placement = &lidar->sensor.placement;
  struct scan *scan = &lidar->scan;
  double x = disc.at[0] - placement->position[0], z = disc.at[1] - placement->position[1];
  double range = hypot(x, z), half = asin(fmin(disc.radius / range, 1));
  double middle = remainder(placement->heading * M_PI / 180 - atan2(x, -z), 2 * M_PI) - scan->first;
  for (int beam = (int)fmax(ceil((middle - half) / scan->step), 0);
       beam < scan->count && beam * (double)scan->step < middle + half; beam++) {
    double off = beam * (double)scan->step - middle, beside = range * sin(off);
    double met = range * cos(off) - sqrt(fmax(disc.radius * disc.radius - beside * beside, 0));
    scan->ranges[beam] = fminf(scan->ranges[beam], (float)met);
  }
}

// Legs and arms swing the farther the faster one walks. A waist is three discs side by side.
static void meet_visitor(struct simulated_lidar *lidar, const struct visitor *visitor) {
  static const struct {
    enum figure figure;
    double side, swing, radius;
  } parts[] = {{FIGURE_LEGS, 0.1, 1, 0.06},      {FIGURE_LEGS, -0.1, -1, 0.06},
               {FIGURE_SKIRT, 0.03, 0.2, 0.21},  {FIGURE_SKIRT, -0.03, -0.2, 0.21},
               {FIGURE_WAIST, 0, 0, 0.13},       {FIGURE_WAIST, 0.07, 0, 0.11},
               {FIGURE_WAIST, -0.07, 0, 0.11},   {FIGURE_WAIST, 0.25, -0.6, 0.04},
               {FIGURE_WAIST, -0.25, 0.6, 0.04}, {FIGURE_ONE_LEG, 0, 0.5, 0.08}};
  const double *at = visitor->at, *facing = visitor->facing;
  double swing =
      0.27 * sqrt(hypot(visitor->velocity[0], visitor->velocity[1])) * sin(visitor->phase);
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    double ahead = parts[i].swing * swing, side = parts[i].side;
    if (parts[i].figure == visitor->figure)
      meet_disc(lidar, (struct disc){{at[0] + ahead * facing[0] - side * facing[1],
                                      at[1] + ahead * facing[1] + side * facing[0]},
                                     parts[i].radius});
  }
}

static void spoil(struct scan *scan, double noise, uint64_t *random) {
  float before = INFINITY;
  for (int beam = 0; beam < scan->count; beam++) {
    float exact = scan->ranges[beam];
    double range = exact, jump = before - exact;
    if (isfinite(jump) && fabs(jump) > 0.2 && random_between(random, 0, 1) < BLURRED_EDGES)
      range += random_between(random, 0, jump);
    for (int i = 0; i < 3; i++)
      range += random_between(random, -noise, noise);
    bool is_lost = range < 0.02 || range > 30 || random_between(random, 0, 1) < DROPOUTS;
    scan->ranges[beam] = is_lost ? NO_ECHO : (float)range;
    before = exact;
  }
}

// It starts a little after straight ahead, so that the turn's end is among these bytes.
static const struct scan *pass_through_stream(struct simulated_lidar *lidar) {
  const struct scan *scan = &lidar->scan;
  for (int i = 0; i < scan->count; i++) {
    int beam = (scan->count * 3 / 2 - 6 - i) % scan->count;
    int angle = (int)(64 * fmod(360 - (scan->first + beam * (double)scan->step) * 180 / M_PI, 360));
    int distance = (int)(4000 * scan->ranges[beam]);
    uint8_t bytes[] = {2, angle << 1 | 1, angle >> 7, distance, distance >> 8};
    rplidar_stream_read(&lidar->stream, &(struct reader){bytes, sizeof bytes});
  }
  return &lidar->stream.scan;
}

void simulated_lidar_scan(struct simulated_lidar *lidar, struct lidar_room *room) {
  const struct sensor_placement *placement = &lidar->sensor.placement;
  struct scan *scan = &lidar->scan;
  if (lidar->model.is_rplidar)
    scan->first = (float)(-M_PI + random_between(&room->random, 0, scan->step));
  double angle = placement->heading * M_PI / 180 - scan->first;
  double way[2] = {sin(angle), -cos(angle)}, c = cos((double)scan->step),
         s = sin((double)scan->step);
  for (int beam = 0; beam < scan->count; beam++) {
    double range = room->has_no_walls
                       ? INFINITY
                       : range_to_box(placement->position, way, &(struct bench){{-5, -4}, {5, 4}});
    for (int i = 0; i < room->bench_count; i++)
      range = fmin(range, range_to_box(placement->position, way, &room->benches[i]));
    scan->ranges[beam] = (float)range;
    double x = way[0] * c + way[1] * s;
    way[1] = way[1] * c - way[0] * s;
    way[0] = x;
  }
  for (int i = 0; i < room->disc_count; i++)
    meet_disc(lidar, room->discs[i]);
  for (int i = 0; i < room->visitor_count; i++)
    meet_visitor(lidar, &room->visitors[i]);
  spoil(scan, lidar->model.noise, &room->random);
  lidar_tracker_take(&lidar->tracker, lidar->model.is_rplidar ? pass_through_stream(lidar) : scan,
                     (float)(1 / lidar->model.rate), lidar->sensor.surface.is_wall);
}

void lidar_room_add_chair(struct lidar_room *room, double x, double z) {
  for (int leg = 0; leg < 4; leg++)
    room->discs[room->disc_count++] =
        (struct disc){{x + (leg & 1 ? 0.2 : -0.2), z + (leg & 2 ? 0.2 : -0.2)}, 0.013};
}

void lidar_room_furnish(struct lidar_room *room) {
  room->benches[room->bench_count++] = (struct bench){{1, -3.9}, {2.8, -3.5}};
  room->discs[room->disc_count++] = (struct disc){{-2.5, -1.5}, 0.15};
  lidar_room_add_chair(room, 4.6, 1);
}

struct visitor *lidar_room_add(struct lidar_room *room, double x, double z) {
  struct visitor *visitor = &room->visitors[room->visitor_count++];
  *visitor = (struct visitor){.at = {x, z}, .facing = {0, -1}, .goal = {x, z}, .speed = 1.2};
  return visitor;
}

// On the room's other side, so that paths cross.
static void choose_goal(struct lidar_room *room, struct visitor *visitor) {
  int across = (int)random_below(&room->random, 2);
  for (int axis = 0; axis < 2; axis++) {
    double most = axis ? 3 : 4;
    visitor->goal[axis] =
        axis == across ? -copysign(most, visitor->at[axis]) * random_between(&room->random, 0.4, 1)
                       : random_between(&room->random, -most, most);
  }
  visitor->speed = random_between(&room->random, 0.6, 1.5);
  visitor->pause = fmax(random_between(&room->random, -3, 3), 0);
}

struct visitor *lidar_room_add_roamer(struct lidar_room *room) {
  double x = random_between(&room->random, -4, 4), z = random_between(&room->random, -3, 3);
  struct visitor *visitor = lidar_room_add(room, x, z);
  visitor->roams = true;
  choose_goal(room, visitor);
  return visitor;
}

// Away from it, and a little to one side, so that two who meet get past.
static void avoid(double wanted[2], const double at[2], const double other[2], double gap) {
  double x = at[0] - other[0], z = at[1] - other[1], distance = sqrt(x * x + z * z);
  double push = distance > 0 && distance < gap ? 4 * (gap - distance) / distance : 0;
  wanted[0] += push * (x - z / 2);
  wanted[1] += push * (z + x / 2);
}

static void move(struct lidar_room *room, struct visitor *visitor, double seconds) {
  double wanted[2] = {visitor->goal[0] - visitor->at[0], visitor->goal[1] - visitor->at[1]};
  double left = hypot(wanted[0], wanted[1]);
  for (int axis = 0; axis < 2; axis++)
    wanted[axis] *= visitor->speed / fmax(left, 0.8);
  for (int i = 0; i < room->visitor_count && visitor->roams && !room->is_heedless; i++)
    avoid(wanted, visitor->at, room->visitors[i].at, 0.95);
  for (int i = 0; i < room->disc_count && visitor->roams; i++)
    avoid(wanted, visitor->at, room->discs[i].at, room->discs[i].radius + 0.6);
  for (int axis = 0; axis < 2; axis++) {
    visitor->velocity[axis] += (wanted[axis] - visitor->velocity[axis]) * seconds / (seconds + 0.3);
    visitor->at[axis] += visitor->velocity[axis] * seconds;
  }
  double speed = hypot(visitor->velocity[0], visitor->velocity[1]);
  for (int axis = 0; axis < 2 && speed > 0.1; axis++)
    visitor->facing[axis] = visitor->velocity[axis] / speed;
  visitor->phase += 2 * M_PI * 0.8 * sqrt(speed) * seconds;
  if (visitor->roams && left < 0.4 && (visitor->pause -= seconds) < 0)
    choose_goal(room, visitor);
}

void lidar_room_advance(struct lidar_room *room, double seconds) {
  for (int i = 0; i < room->visitor_count; i++)
    move(room, &room->visitors[i], seconds);
}
