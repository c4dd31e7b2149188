#include "server/show/room/screen.h"

#include <math.h>

#define SHORTEST_SIDE 1e-4 // metres
#define LEAST_SINE 1e-3    // of the angle between the sides
#define SAME_PLANE 0.005   // metres
#define SAME_EDGE 1e-4     // of a picture

struct sides {
  double right[3], up[3];
};

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static struct sides sides_of(const struct screen *screen) {
  struct sides sides;
  for (int axis = 0; axis < 3; axis++) {
    sides.right[axis] = screen->corners[1][axis] - screen->corners[0][axis];
    sides.up[axis] = screen->corners[2][axis] - screen->corners[0][axis];
  }
  return sides;
}

static double squared_area(const struct sides *sides) {
  return dot(sides->right, sides->right) * dot(sides->up, sides->up) -
         pow(dot(sides->right, sides->up), 2);
}

bool screen_check(const struct screen *screen, struct error *error) {
  for (int i = 0; i < 9; i++)
    if (!(fabs(screen->corners[i / 3][i % 3]) <= ROOM_EXTENT_LIMIT))
      return REFUSE(error, ERROR_BAD_VALUE, "a corner is over %g metres from the origin",
                    ROOM_EXTENT_LIMIT);
  struct sides sides = sides_of(screen);
  double width = sqrt(dot(sides.right, sides.right)), height = sqrt(dot(sides.up, sides.up));
  return (fmin(width, height) >= SHORTEST_SIDE &&
          squared_area(&sides) >= pow(LEAST_SINE * width * height, 2)) ||
         REFUSE(error, ERROR_BAD_VALUE, "the three corners lie on one line, so they span no plane");
}

void screen_point(const struct screen *screen, double across, double up, double point[3]) {
  struct sides sides = sides_of(screen);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = screen->corners[0][axis] + across * sides.right[axis] + up * sides.up[axis];
}

struct screen screen_part(const struct screen *screen, const double across[2], const double up[2]) {
  struct screen part;
  for (int corner = 0; corner < 3; corner++)
    screen_point(screen, across[corner == 1], up[corner == 2], part.corners[corner]);
  return part;
}

void screen_normal(const struct screen *screen, double normal[3]) {
  struct sides sides = sides_of(screen);
  double area = sqrt(squared_area(&sides));
  for (int axis = 0; axis < 3; axis++) {
    int a = (axis + 1) % 3, b = (axis + 2) % 3;
    normal[axis] = (sides.right[a] * sides.up[b] - sides.right[b] * sides.up[a]) / area;
  }
}

void screen_locate(const struct screen *screen, const double point[3], double place[3]) {
  struct sides sides = sides_of(screen);
  double offset[3], normal[3];
  for (int axis = 0; axis < 3; axis++)
    offset[axis] = point[axis] - screen->corners[0][axis];
  double right = dot(offset, sides.right), up = dot(offset, sides.up),
         skew = dot(sides.right, sides.up);
  screen_normal(screen, normal);
  place[0] = (right * dot(sides.up, sides.up) - up * skew) / squared_area(&sides);
  place[1] = (up * dot(sides.right, sides.right) - right * skew) / squared_area(&sides);
  place[2] = dot(offset, normal);
}

// The bounds of `other` in the coordinates of `screen`. False if it is in another plane.
static bool bounds_in(const struct screen *screen, const struct screen *other, double low[2],
                      double high[2]) {
  double normal[3], other_normal[3], point[3], place[3];
  screen_normal(screen, normal);
  screen_normal(other, other_normal);
  low[0] = low[1] = INFINITY;
  high[0] = high[1] = -INFINITY;
  for (int corner = 0; corner < 4; corner++) {
    screen_point(other, corner & 1, corner >> 1, point);
    screen_locate(screen, point, place);
    if (fabs(place[2]) > SAME_PLANE)
      return false;
    for (int axis = 0; axis < 2; axis++) {
      low[axis] = fmin(low[axis], place[axis]);
      high[axis] = fmax(high[axis], place[axis]);
    }
  }
  return dot(normal, other_normal) > 0;
}

void overlaps_add(const double low[2], const double high[2], double shares[4]) {
  double *at_low[2] = {&shares[0], &shares[3]}, *at_high[2] = {&shares[1], &shares[2]};
  for (int axis = 0; axis < 2; axis++) {
    // An edge fades only into a neighbour that lies along most of it.
    if (fmin(high[!axis], 1) - fmax(low[!axis], 0) <= 0.5)
      continue;
    if (low[axis] < -SAME_EDGE && high[axis] > SAME_EDGE && high[axis] < 1 - SAME_EDGE)
      *at_low[axis] = fmax(*at_low[axis], high[axis]);
    if (high[axis] > 1 + SAME_EDGE && low[axis] > SAME_EDGE && low[axis] < 1 - SAME_EDGE)
      *at_high[axis] = fmax(*at_high[axis], 1 - low[axis]);
  }
}

void screen_overlaps(const struct room *room, const struct projector *projector, double shares[4]) {
  shares[0] = shares[1] = shares[2] = shares[3] = 0;
  for (int i = 0; i < room->projector_count; i++) {
    const struct projector *other = &room->projectors[i];
    double low[2], high[2];
    if (other->stereo == projector->stereo && other->curve.projection == PROJECTION_FLAT &&
        !other->is_fixed && bounds_in(&projector->screen, &other->screen, low, high))
      overlaps_add(low, high, shares);
  }
}
