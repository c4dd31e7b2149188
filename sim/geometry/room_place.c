#include "sim/geometry/room_place.h"

#include "protocol/support/memory.h"
#include "sim/geometry/outline.h"

#include <math.h>

// So that no ray slips between two surfaces.
#define SEAM 1e-6

static struct outline plan_of(const struct room_layout *layout) {
  return (struct outline){layout->corners, layout->corner_count};
}

static struct room_place on_wall(const struct room_layout *layout, int wall, double share,
                                 double up) {
  const double *from = layout->corners[wall],
               *to = layout->corners[(wall + 1) % layout->corner_count];
  double x = from[0] + share * (to[0] - from[0]), z = from[1] + share * (to[1] - from[1]),
         inwards[2] = {-x / hypot(x, z), -z / hypot(x, z)};
  if (!room_is_curved(layout))
    room_wall_normal(layout, wall, inwards);
  double latitude =
      layout->form == ROOM_DOME ? fmax(up - layout->wall_height, 0) / layout->radius : 0;
  double level = cos(latitude), y = fmin(up, layout->wall_height) + layout->radius * sin(latitude);
  double along = layout->starts[wall] + share * (layout->starts[wall + 1] - layout->starts[wall]);
  return (struct room_place){ROOM_WALL,
                             wall,
                             along,
                             up,
                             {x * level, y, z * level},
                             {inwards[0] * level, -sin(latitude), inwards[1] * level}};
}

struct room_place room_wall_place(const struct room_layout *layout, double along, double up) {
  along -= room_perimeter(layout) * floor(along / room_perimeter(layout));
  int wall = 0;
  while (wall + 1 < layout->corner_count && layout->starts[wall + 1] <= along)
    wall++;
  double share = (along - layout->starts[wall]) / (layout->starts[wall + 1] - layout->starts[wall]);
  return on_wall(layout, wall, share, CLAMPED(up, 0, room_wall_rise(layout)));
}

double room_depth(const struct room_layout *layout, double x, double z) {
  return outline_depth(plan_of(layout), (double[]){x, z});
}

static struct room_place on_level(const struct room_layout *layout, enum room_part part, double x,
                                  double z) {
  bool is_floor = part == ROOM_FLOOR;
  return (struct room_place){part, -1, .point = {x, is_floor ? 0 : layout->wall_height, z},
                             .normal = {0, is_floor ? 1 : -1, 0}};
}

static bool has_level(const struct room_faces *faces, enum room_part part) {
  return part == ROOM_FLOOR ? faces->floor : faces->ceiling;
}

static struct room_place nearest_on_wall(const struct room_layout *layout, int wall,
                                         const double point[3]) {
  double plan[2] = {point[0], point[2]}, reach = hypot(plan[0], plan[1]), share;
  double up = CLAMPED(point[1], 0, layout->wall_height);
  if (layout->form == ROOM_DOME && point[1] > layout->wall_height) {
    up += layout->radius * atan2(point[1] - layout->wall_height, reach);
    for (int axis = 0; axis < 2 && reach > 0; axis++)
      plan[axis] *= layout->radius / reach;
  }
  outline_side_distance(plan_of(layout), wall, plan, &share);
  return on_wall(layout, wall, share, up);
}

static void keep_if_nearer(struct room_place *best, struct room_place place,
                           const double point[3]) {
  place.distance =
      hypot(place.point[0] - point[0], hypot(place.point[1] - point[1], place.point[2] - point[2]));
  if (place.distance < best->distance)
    *best = place;
}

bool room_nearest(const struct room_layout *layout, const struct room_faces *faces,
                  const double point[3], struct room_place *place) {
  place->distance = INFINITY;
  bool inside = room_depth(layout, point[0], point[2]) >= 0;
  for (enum room_part part = ROOM_FLOOR; part <= ROOM_CEILING; part++) {
    if (has_level(faces, part) && inside)
      keep_if_nearer(place, on_level(layout, part, point[0], point[2]), point);
    for (int wall = 0; has_level(faces, part) && !inside && wall < layout->corner_count; wall++) {
      struct room_place foot = nearest_on_wall(layout, wall, (double[]){point[0], 0, point[2]});
      keep_if_nearer(place, on_level(layout, part, foot.point[0], foot.point[2]), point);
    }
  }
  for (int wall = 0; wall < layout->corner_count; wall++)
    if (faces->walls[wall])
      keep_if_nearer(place, nearest_on_wall(layout, wall, point), point);
  return place->distance < INFINITY;
}

struct ray {
  const double *origin, *direction;
};

// False behind the ray's origin.
static bool point_along(struct ray ray, double distance, double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = ray.origin[axis] + distance * ray.direction[axis];
  return distance >= -SEAM && distance < INFINITY;
}

static void cast_at_wall(const struct room_layout *layout, int wall, struct ray ray,
                         struct room_place *best) {
  double normal[2], point[3], share;
  room_wall_normal(layout, wall, normal);
  double closing = -(ray.direction[0] * normal[0] + ray.direction[2] * normal[1]);
  double gap = (ray.origin[0] - layout->corners[wall][0]) * normal[0] +
               (ray.origin[2] - layout->corners[wall][1]) * normal[1];
  if (closing > 0 && point_along(ray, gap / closing, point) && point[1] >= -SEAM &&
      point[1] <= layout->wall_height + SEAM &&
      outline_side_distance(plan_of(layout), wall, (double[]){point[0], point[2]}, &share) < SEAM)
    keep_if_nearer(best, on_wall(layout, wall, share, CLAMPED(point[1], 0, layout->wall_height)),
                   ray.origin);
}

static void cast_at_dome(const struct room_layout *layout, const struct room_faces *faces,
                         struct ray ray, struct room_place *best) {
  double from[3] = {ray.origin[0], ray.origin[1] - layout->wall_height, ray.origin[2]}, point[3];
  double ahead = 0, square = 0;
  for (int axis = 0; axis < 3; axis++) {
    ahead -= from[axis] * ray.direction[axis];
    square += from[axis] * from[axis];
  }
  struct room_faces walls = *faces;
  walls.floor = false;
  struct room_place place;
  // The walls stand a little inside the sphere, so a ray that passed over them may leave it lower.
  if (point_along(ray, ahead + sqrt(ahead * ahead - square + layout->radius * layout->radius),
                  point) &&
      point[1] > layout->wall_height - 0.04 * layout->radius &&
      room_nearest(layout, &walls, point, &place) && place.distance < 0.05 * layout->radius &&
      best->distance == INFINITY)
    keep_if_nearer(best, place, ray.origin);
}

bool room_cast(const struct room_layout *layout, const struct room_faces *faces,
               const double origin[3], const double direction[3], struct room_place *place) {
  struct ray ray = {origin, direction};
  place->distance = INFINITY;
  for (enum room_part part = ROOM_FLOOR; part <= ROOM_CEILING; part++) {
    struct room_place level = on_level(layout, part, 0, 0);
    double point[3];
    if (has_level(faces, part) && direction[1] * level.normal[1] < 0 &&
        point_along(ray, (level.point[1] - origin[1]) / direction[1], point) &&
        room_depth(layout, point[0], point[2]) > -SEAM)
      keep_if_nearer(place, on_level(layout, part, point[0], point[2]), origin);
  }
  for (int wall = 0; wall < layout->corner_count; wall++)
    if (faces->walls[wall])
      cast_at_wall(layout, wall, ray, place);
  if (layout->form == ROOM_DOME)
    cast_at_dome(layout, faces, ray, place);
  return place->distance < INFINITY;
}
