#include "sim/fluid/atlas.h"

#include "protocol/support/memory.h"
#include "sim/geometry/outline.h"

#include <math.h>

// Where a dome's cap begins. Here the scale strays as far above 1 as below it.
#define CAP_LATITUDE (M_PI / 6)
enum { MOST_FOLDS = 4 };

static struct outline plan_of(const struct atlas *atlas) {
  return (struct outline){atlas->room->corners, atlas->room->corner_count};
}

static bool is_dome(const struct atlas *atlas) {
  return atlas->room->form == ROOM_DOME;
}

static double wall_length(const struct room_layout *room, int wall) {
  return room->starts[wall + 1] - room->starts[wall];
}

// The chart leaves out the longest gap between the walls.
static void choose_walls(struct atlas *atlas) {
  const struct room_layout *room = atlas->room;
  int count = room->corner_count;
  double longest = -1;
  for (int wall = 0; wall < count; wall++) {
    if (!atlas->faces.walls[wall])
      continue;
    int missing = 0;
    double gap = 0;
    for (; !atlas->faces.walls[(wall + count - 1 - missing) % count]; missing++)
      gap += wall_length(room, (wall + count - 1 - missing) % count);
    if (gap <= longest)
      continue;
    longest = gap;
    atlas->first_wall = wall;
    atlas->wall_count = count - missing;
    double height =
        room->wall_height + (is_dome(atlas) ? room->radius * atanh(sin(CAP_LATITUDE)) : 0);
    atlas->charts[ROOM_WALL] =
        (struct chart){true, !missing, .size = {room_perimeter(room) - gap, height}};
  }
}

struct atlas atlas_make(const struct room_layout *room, const struct room_faces *faces) {
  struct atlas atlas = {room, *faces};
  choose_walls(&atlas);
  bool has_ceiling = faces->ceiling || (is_dome(&atlas) && atlas.wall_count);
  atlas.charts[ROOM_FLOOR] =
      (struct chart){faces->floor, .low = {room->low[0], -room->low[1] - room->size[2]},
                     .size = {room->size[0], room->size[2]}};
  atlas.charts[ROOM_CEILING] = (struct chart){has_ceiling, .low = {room->low[0], room->low[1]},
                                              .size = {room->size[0], room->size[2]}};
  return atlas;
}

static double wall_start(const struct atlas *atlas, int wall) {
  const struct room_layout *room = atlas->room;
  return room->starts[wall] - room->starts[atlas->first_wall] +
         (wall < atlas->first_wall ? room_perimeter(room) : 0);
}

int atlas_wall(const struct atlas *atlas, int index, double ends[2]) {
  int wall = (atlas->first_wall + index) % atlas->room->corner_count;
  ends[0] = wall_start(atlas, wall);
  ends[1] = ends[0] + wall_length(atlas->room, wall);
  return wall;
}

static struct room_place wall_place(const struct atlas *atlas, double x, double up) {
  return room_wall_place(atlas->room, atlas->room->starts[atlas->first_wall] + x, up);
}

void atlas_foot(const struct atlas *atlas, double x, double foot[2], double normal[2]) {
  struct room_place place = wall_place(atlas, x, 0);
  foot[0] = place.point[0];
  foot[1] = place.point[2];
  room_wall_normal(atlas->room, place.wall, normal);
}

double atlas_rise(const struct atlas *atlas, double y) {
  const struct room_layout *room = atlas->room;
  if (!is_dome(atlas) || y <= room->wall_height)
    return y;
  return room->wall_height +
         room->radius * atanh(fmin((y - room->wall_height) / room->radius, 0.999));
}

static double latitude_of(const struct atlas *atlas, struct spot spot) {
  const struct room_layout *room = atlas->room;
  if (spot.chart == ROOM_WALL)
    return atan(sinh(fmax(spot.place[1] - room->wall_height, 0) / room->radius));
  double edge = tan(M_PI / 4 - CAP_LATITUDE / 2);
  return M_PI / 2 - 2 * atan(edge * hypot(spot.place[0], spot.place[1]) / room->radius);
}

double atlas_scale(const struct atlas *atlas, struct spot spot) {
  if (!is_dome(atlas) || spot.chart == ROOM_FLOOR)
    return 1;
  double latitude = latitude_of(atlas, spot);
  return spot.chart == ROOM_WALL ? cos(latitude)
                                 : tan(M_PI / 4 - CAP_LATITUDE / 2) * (1 + sin(latitude));
}

struct room_place atlas_to_world(const struct atlas *atlas, struct spot spot) {
  const struct room_layout *room = atlas->room;
  if (spot.chart == ROOM_WALL) {
    if (is_dome(atlas) && spot.place[1] > room->wall_height)
      return wall_place(atlas, spot.place[0],
                        room->wall_height + room->radius * latitude_of(atlas, spot));
    struct room_place place = wall_place(atlas, spot.place[0], 0);
    place.point[1] = spot.place[1];
    return place;
  }
  double x = spot.place[0], z = atlas_level_z(spot);
  if (spot.chart == ROOM_FLOOR)
    return (struct room_place){.point = {x, 0, z}, .normal = {0, 1, 0}};
  if (!is_dome(atlas))
    return (struct room_place){.point = {x, room->wall_height, z}, .normal = {0, -1, 0}};
  double scale = atlas_scale(atlas, spot), rise = sin(latitude_of(atlas, spot));
  return (struct room_place){
      .point = {scale * x, room->wall_height + room->radius * rise, scale * z},
      .normal = {-scale * x / room->radius, -rise, -scale * z / room->radius}};
}

struct spot atlas_from_world(const struct atlas *atlas, const struct room_place *place) {
  const struct room_layout *room = atlas->room;
  const double *point = place->point;
  if (place->part != ROOM_WALL)
    return atlas_level_spot(place->part, point[0], point[2]);
  double latitude = is_dome(atlas) ? (place->up - room->wall_height) / room->radius : 0;
  if (latitude > CAP_LATITUDE) {
    double scale = tan(M_PI / 4 - CAP_LATITUDE / 2) * (1 + sin(latitude));
    return atlas_level_spot(ROOM_CEILING, point[0] / scale, point[2] / scale);
  }
  double x = wall_start(atlas, place->wall) + place->along - room->starts[place->wall];
  return (struct spot){ROOM_WALL, {x, atlas_rise(atlas, point[1])}};
}

// Along the walls' chart to the nearest place where a wall ends at a gap, or INFINITY.
static double to_wall_end(const struct atlas *atlas, double x) {
  const struct room_layout *room = atlas->room;
  double nearest = INFINITY;
  for (int wall = 0; !atlas->charts[ROOM_WALL].wraps && wall < room->corner_count; wall++) {
    int before = (wall + room->corner_count - 1) % room->corner_count;
    double offset = remainder(wall_start(atlas, wall) - x, room_perimeter(room));
    if (atlas->faces.walls[wall] != atlas->faces.walls[before] && fabs(offset) < fabs(nearest))
      nearest = offset;
  }
  return nearest;
}

static bool has_wall_at(const struct atlas *atlas, double x) {
  return atlas->charts[ROOM_WALL].wraps || atlas->faces.walls[wall_place(atlas, x, 0).wall];
}

double atlas_depth(const struct atlas *atlas, struct spot spot) {
  if (spot.chart != ROOM_WALL)
    return room_depth(atlas->room, spot.place[0], atlas_level_z(spot));
  const struct chart *walls = &atlas->charts[ROOM_WALL];
  double x = spot.place[0], up = spot.place[1];
  double across = fabs(to_wall_end(atlas, x)) * (has_wall_at(atlas, x) ? 1 : -1);
  if (!walls->wraps)
    across = fmin(across, fmin(x, walls->size[0] - x));
  return fmin(across, fmin(up, walls->size[1] - up));
}

struct rim {
  double distance, along, place[2];
};

// The point of a wall's foot, or of its top, that is nearest to a spot of the floor or the ceiling.
static struct rim rim_of(const struct atlas *atlas, int wall, struct spot spot) {
  const struct room_layout *room = atlas->room;
  const double *from = room->corners[wall], *to = room->corners[(wall + 1) % room->corner_count];
  double share, distance = outline_side_distance(
                    plan_of(atlas), wall, (double[]){spot.place[0], atlas_level_z(spot)}, &share);
  struct spot nearest = atlas_level_spot(spot.chart, from[0] + share * (to[0] - from[0]),
                                         from[1] + share * (to[1] - from[1]));
  return (struct rim){distance,
                      wall_start(atlas, wall) +
                          CLAMPED(share, 1e-9, 1 - 1e-9) * wall_length(room, wall),
                      {nearest.place[0], nearest.place[1]}};
}

// Each of these gives where a spot beyond an edge goes, and whether that is by a mirror.
static bool leave_level(const struct atlas *atlas, struct spot *spot) {
  struct rim nearest = {INFINITY};
  bool joined = false;
  for (int wall = 0; wall < atlas->room->corner_count; wall++) {
    struct rim rim = rim_of(atlas, wall, *spot);
    if (rim.distance < nearest.distance) {
      nearest = rim;
      joined = atlas->faces.walls[wall];
    }
  }
  double top = atlas->charts[ROOM_WALL].size[1];
  if (joined)
    *spot = (struct spot){
        ROOM_WALL,
        {nearest.along, spot->chart == ROOM_FLOOR ? nearest.distance : top - nearest.distance}};
  for (int axis = 0; !joined && axis < 2; axis++)
    spot->place[axis] = 2 * nearest.place[axis] - spot->place[axis];
  return !joined;
}

static bool leave_walls(const struct atlas *atlas, struct spot *spot) {
  const struct chart *walls = &atlas->charts[ROOM_WALL];
  double x = spot->place[0], up = spot->place[1];
  if (!walls->wraps && (x < 0 || x > walls->size[0])) {
    spot->place[0] = x < 0 ? -x : 2 * walls->size[0] - x;
    return true;
  }
  if (!has_wall_at(atlas, x)) {
    spot->place[0] += 2 * to_wall_end(atlas, x);
    return true;
  }
  enum room_part level = up < 0 ? ROOM_FLOOR : ROOM_CEILING;
  double beyond = up < 0 ? -up : up - walls->size[1], foot[2], normal[2];
  if (!atlas->charts[level].used) {
    spot->place[1] = up < 0 ? beyond : walls->size[1] - beyond;
    return true;
  }
  atlas_foot(atlas, x, foot, normal);
  *spot = atlas_level_spot(level, foot[0] + beyond * normal[0], foot[1] + beyond * normal[1]);
  return false;
}

static int fold(const struct atlas *atlas, struct spot *spot, bool mirrors) {
  int sign = 1;
  for (int folds = 0; atlas_depth(atlas, *spot) < -1e-9; folds++) {
    struct spot next = *spot;
    bool mirrored = next.chart == ROOM_WALL ? leave_walls(atlas, &next) : leave_level(atlas, &next);
    if (folds == MOST_FOLDS || (mirrored && !mirrors))
      return 0;
    *spot = next;
    sign = mirrored ? -sign : sign;
  }
  return sign;
}

bool atlas_fold(const struct atlas *atlas, struct spot *spot) {
  return fold(atlas, spot, false);
}

int atlas_fold_or_mirror(const struct atlas *atlas, struct spot *spot) {
  return fold(atlas, spot, true);
}

int atlas_free_edges(const struct atlas *atlas, struct spot spot, double reach,
                     double nearest[FREE_EDGE_LIMIT][2]) {
  double found[ROOM_CORNER_LIMIT][2], x = spot.place[0], up = spot.place[1];
  int count = 0, kept = 0;
#define FOUND(x, y) (found[count][0] = (x), found[count++][1] = (y))
  if (spot.chart == ROOM_WALL) {
    FOUND(x + to_wall_end(atlas, x), up);
    if (!atlas->charts[ROOM_FLOOR].used)
      FOUND(x, 0);
    if (!atlas->charts[ROOM_CEILING].used)
      FOUND(x, atlas->charts[ROOM_WALL].size[1]);
  }
  for (int wall = 0; spot.chart != ROOM_WALL && wall < atlas->room->corner_count; wall++)
    if (!atlas->faces.walls[wall]) {
      struct rim rim = rim_of(atlas, wall, spot);
      FOUND(rim.place[0], rim.place[1]);
    }
#undef FOUND
  for (int i = 0; i < count && kept < FREE_EDGE_LIMIT; i++)
    if (hypot(found[i][0] - x, found[i][1] - up) < reach) {
      nearest[kept][0] = found[i][0];
      nearest[kept++][1] = found[i][1];
    }
  return kept;
}

// The shortest stretch of the walls' chart that holds all of the plan's edge within a circle.
static bool stretch_within(const struct atlas *atlas, const double centre[2], double radius,
                           double *low, double *high) {
  double first = INFINITY, last = -INFINITY, longest_gap = 0, after_gap = 0;
  for (int i = 0; i < atlas->wall_count; i++) {
    double ends[2], share;
    int wall = atlas_wall(atlas, i, ends);
    if (outline_side_distance(plan_of(atlas), wall, centre, &share) > radius)
      continue;
    double middle = ends[0] + share * (ends[1] - ends[0]), from = fmax(middle - radius, ends[0]);
    if (first < from && from - last > longest_gap) {
      longest_gap = from - last;
      after_gap = from;
    }
    first = fmin(first, from);
    last = fmin(middle + radius, ends[1]);
  }
  const struct chart *walls = &atlas->charts[ROOM_WALL];
  bool round_the_end = walls->wraps && longest_gap > first + walls->size[0] - last;
  *low = round_the_end ? after_gap : first;
  *high = round_the_end ? after_gap - longest_gap + walls->size[0] : last;
  return first <= last;
}

static bool box_on_walls(const struct atlas *atlas, const double centre[3], double radius,
                         double low[2], double high[2]) {
  low[1] = atlas_rise(atlas, centre[1] - radius);
  high[1] = atlas_rise(atlas, centre[1] + radius);
  double plan[2] = {centre[0], centre[2]};
  if (is_dome(atlas) && high[1] > atlas->room->wall_height) {
    // The ball's shadow on the plan's edge, cast from the axis.
    double share = fmax(hypot(plan[0], plan[1]) / atlas->room->radius, 1e-6);
    plan[0] /= share;
    plan[1] /= share;
    radius /= sqrt(ATLAS_LEAST_SCALE * share);
  }
  return low[1] < atlas->charts[ROOM_WALL].size[1] &&
         stretch_within(atlas, plan, radius, &low[0], &high[0]);
}

bool atlas_box(const struct atlas *atlas, enum room_part chart, const double centre[3],
               double radius, double low[2], double high[2]) {
  if (chart == ROOM_WALL)
    return box_on_walls(atlas, centre, radius, low, high);
  bool is_cap = chart == ROOM_CEILING && is_dome(atlas);
  struct spot middle = atlas_level_spot(chart, centre[0], centre[2]);
  for (int axis = 0; axis < 2; axis++) {
    double from = middle.place[axis] - radius, to = middle.place[axis] + radius;
    low[axis] = is_cap ? fmin(from / ATLAS_LEAST_SCALE, from / ATLAS_MOST_SCALE) : from;
    high[axis] = is_cap ? fmax(to / ATLAS_LEAST_SCALE, to / ATLAS_MOST_SCALE) : to;
  }
  if (chart == ROOM_FLOOR)
    return centre[1] < radius;
  return centre[1] + radius >
         atlas->room->wall_height + (is_cap ? atlas->room->radius * sin(CAP_LATITUDE) : 0);
}
