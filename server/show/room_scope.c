#include "server/show/room_scope.h"

#include <math.h>
#include <string.h>

#define MEASURES(X)                                                           \
  X(width, room->size[0])                                                     \
  X(height, room->size[1])                                                    \
  X(depth, room->size[2])                                                     \
  X(left, room->low[0])                                                       \
  X(right, room->low[0] + room->size[0])                                      \
  X(front, room->low[1])                                                      \
  X(back, room->low[1] + room->size[2])                                       \
  X(centre_x, room->centre[0])                                                \
  X(centre_z, room->centre[1])                                                \
  X(clearance, room->clearance)                                               \
  X(reach, reach_of(room))                                                    \
  X(radius, room->radius)                                                     \
  X(perimeter, room_perimeter(room))                                          \
  X(floor_area, room->floor_area)                                             \
  X(wall_area, room_faces_area(room, &walls))                                 \
  X(lit_area, room_faces_area(room, &room->lit))                              \
  X(floor_lit, room->lit.floor)                                               \
  X(walls_lit, memchr(room->lit.walls, true, sizeof room->lit.walls) != NULL) \
  X(dome, room->form == ROOM_DOME)

static double reach_of(const struct room_layout *room) {
  double most = 0;
  for (int i = 0; i < room->corner_count; i++)
    most = fmax(
        most, hypot(room->corners[i][0] - room->centre[0], room->corners[i][1] - room->centre[1]));
  return most;
}

struct formula_scope room_scope(const struct room_layout *room, struct room_measures *measures) {
#define NAME(name, value) #name,
#define VALUE(name, value) value,
  static const char *const names[] = {MEASURES(NAME) NULL};
  struct room_faces walls = room_faces_named(room, "walls");
  *measures = (struct room_measures){{MEASURES(VALUE)}};
  return (struct formula_scope){names, measures->values};
}
