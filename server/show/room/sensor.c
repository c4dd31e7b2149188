#include "server/show/room/sensor.h"

#include "sim/geometry/outline.h"

#include <math.h>

// A sensor is never placed exactly, so it may see people a little beyond the walls.
#define MARGIN_METRES 0.1

const char *const sensor_type_names[] = {"hokuyo", "rplidar", "augmenta", "tuio", "camera", NULL};

// The perspective map that takes the unit square to the four corners.
static void through_corners(const double c[4][2], double u, double v, double place[2]) {
  double whole = outline_turn(c[2], c[1], c[3]);
  double sum[2] = {c[0][0] - c[1][0] + c[2][0] - c[3][0], c[0][1] - c[1][1] + c[2][1] - c[3][1]};
  double g = (sum[0] * (c[3][1] - c[2][1]) - sum[1] * (c[3][0] - c[2][0])) / whole;
  double h = (sum[1] * (c[1][0] - c[2][0]) - sum[0] * (c[1][1] - c[2][1])) / whole;
  double depth = fmax(g * u + h * v + 1, 1e-6);
  for (int axis = 0; axis < 2; axis++)
    place[axis] = (c[0][axis] + (c[1][axis] * (1 + g) - c[0][axis]) * u +
                   (c[3][axis] * (1 + h) - c[0][axis]) * v) /
                  depth;
}

void sensor_locate(const struct sensor *sensor, const double own[2], double place[2]) {
  const struct sensor_placement *placement = &sensor->placement;
  if (!sensor_is_lidar(sensor)) {
    through_corners(placement->corners, placement->mirrored ? 1 - own[0] : own[0], own[1], place);
    return;
  }
  double angle = placement->heading * M_PI / 180, right = placement->mirrored ? -own[0] : own[0];
  double across = right * cos(angle) + own[1] * sin(angle),
         ahead = own[1] * cos(angle) - right * sin(angle);
  place[0] = placement->position[0] + across;
  place[1] = placement->position[1] + (sensor->surface.is_wall ? ahead : -ahead);
}

// By crossings, which holds for an area that was drawn across itself too.
static bool encloses(const struct ignored_area *area, const double place[2]) {
  bool inside = false;
  for (int i = 0; i < area->count; i++) {
    const double *a = area->corners[i], *b = area->corners[(i + 1) % area->count];
    if ((a[1] > place[1]) != (b[1] > place[1]))
      inside ^= (outline_turn(a, b, place) > 0) == (b[1] > a[1]);
  }
  return inside;
}

bool sensor_watches(const struct sensor *sensor, const struct room_layout *layout,
                    const double place[2]) {
  const struct sensor_surface *surface = &sensor->surface;
  for (int axis = 0; axis < 2; axis++)
    if (!(fabs(place[axis] - surface->low[axis] - surface->size[axis] / 2) <=
          surface->size[axis] / 2 + MARGIN_METRES))
      return false;
  for (int i = 0; i < sensor->placement.ignored_count; i++)
    if (encloses(&sensor->placement.ignored[i], place))
      return false;
  return surface->is_wall || layout->form == ROOM_BOX ||
         room_depth(layout, place[0], place[1]) > -MARGIN_METRES;
}

struct room_place sensor_room_place(const struct sensor_surface *surface,
                                    const struct room_layout *layout, const double place[2]) {
  if (!surface->is_wall)
    return (struct room_place){ROOM_FLOOR, -1, .point = {place[0], 0, place[1]},
                               .normal = {0, 1, 0}};
  return room_wall_place(
      layout, surface->start + fmax(fmin(place[0], surface->size[0] - 1e-6), 1e-6), place[1]);
}
