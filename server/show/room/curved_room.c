#include "server/show/room/curved_room.h"

#include "server/show/room/screen.h"
#include "server/show/room/turning.h"
#include "sim/geometry/room_place.h"

#include <assert.h>
#include <stdio.h>

// The default pictures on a round wall: their shape, their overlap as a share, and their number.
#define WIDEST_ASPECT (16.0 / 9)
#define USUAL_OVERLAP 0.1
enum { MOST_DEFAULT_PICTURES = 12 };

// Degrees of wall, about the front.
static double arc_of(const struct room_layout *layout) {
  for (int i = 0; i < layout->corner_count; i++)
    if (!layout->built.walls[i])
      return round(2e9 * atan2(layout->corners[i][0], -layout->corners[i][1]) / RADIANS) / 1e9;
  return 360;
}

bool room_has_surface_for(const struct room *room, enum projection projection) {
  if (projection == PROJECTION_CYLINDRICAL)
    return room_is_curved(&room->layout) && room->layout.wall_height > 0;
  return room->layout.form == ROOM_DOME;
}

struct curve room_curve(const struct room *room, enum projection projection, double field_of_view) {
  const struct room_layout *layout = &room->layout;
  assert(room_has_surface_for(room, projection));
  double usual = projection == PROJECTION_FISHEYE ? 180 : arc_of(layout);
  struct curve curve =
      curve_whole(projection, layout->radius, field_of_view > 0 ? field_of_view : usual);
  curve.is_on_room = true;
  if (projection == PROJECTION_CYLINDRICAL) {
    curve.up[0] = 0;
    curve.up[1] = layout->wall_height;
  } else {
    curve.centre[1] = layout->wall_height;
  }
  return curve;
}

void projector_set_curve(struct projector *projector, const struct room *room, struct curve curve) {
  // Under a dome or before a short arc all face the front, so that blended pictures agree.
  bool faces_front =
      curve.is_on_room && (room->layout.form == ROOM_DOME || arc_of(&room->layout) <= 180);
  double middle =
      curve.projection == PROJECTION_FISHEYE ? 0 : (curve.across[0] + curve.across[1]) / 2;
  curve.facing = faces_front ? 0 : curve.heading + middle;
  projector->curve = curve;
  curve_unroll(&curve, projector->screen.corners);
}

void curve_take_part(struct curve *curve, int index, int count, double overlap) {
  assert(index >= 0 && index < count);
  double shared = overlap / curve_width(curve);
  bool is_ring = curve_is_ring(curve);
  double step = (is_ring ? 1 : 1 - shared) / count;
  double from = index * step - (is_ring ? shared / 2 : 0);
  curve_crop(curve, (double[]){from, from + step + shared}, (double[]){0, 1});
}

void room_add_curved_projectors(struct room *room) {
  if (room_has_surface_for(room, PROJECTION_FISHEYE))
    projector_set_curve(room_add_projector(room, "dome"), room,
                        room_curve(room, PROJECTION_FISHEYE, 0));
  if (!room_has_surface_for(room, PROJECTION_CYLINDRICAL))
    return;
  const struct curve wall = room_curve(room, PROJECTION_CYLINDRICAL, 0);
  double width = curve_width(&wall);
  double needed = fmax(width * (1 + USUAL_OVERLAP) / (WIDEST_ASPECT * curve_height(&wall)),
                       arc_of(&room->layout) / 90);
  int count = (int)fmin(ceil(needed - 1e-6), MOST_DEFAULT_PICTURES);
  for (int i = 0; i < count; i++) {
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, "wall-%d", i + 1);
    struct curve part = wall;
    curve_take_part(&part, i, count, count > 1 ? USUAL_OVERLAP * width / count : 0);
    projector_set_curve(room_add_projector(room, name), room, part);
  }
}

void curve_note_lit(const struct curve *curve, const struct room_layout *layout,
                    struct room_faces *lit) {
  enum { LEVELS = 32 };
  bool on_wall = curve->projection == PROJECTION_CYLINDRICAL;
  double low = on_wall ? 0 : layout->wall_height;
  double high = on_wall ? layout->wall_height : room_wall_rise(layout);
  for (int wall = 0; wall < layout->corner_count; wall++) {
    double start = layout->starts[wall], length = layout->starts[wall + 1] - start;
    for (int i = 0; i < 2 * LEVELS && layout->built.walls[wall] && !lit->walls[wall]; i++) {
      struct room_place place = room_wall_place(layout, start + length * (i % 2 ? 0.95 : 0.05),
                                                low + (high - low) * (i + 1) / (2 * LEVELS + 1));
      lit->walls[wall] = curve_covers(curve, place.point);
    }
  }
}

static bool is_on_round_wall(const struct projector *projector) {
  return projector->curve.is_on_room && projector->curve.projection == PROJECTION_CYLINDRICAL;
}

void curve_overlaps(const struct room *room, const struct projector *projector, double shares[4]) {
  const struct curve *own = &projector->curve;
  double width = own->across[1] - own->across[0], height = own->up[1] - own->up[0];
  shares[0] = shares[1] = shares[2] = shares[3] = 0;
  for (int i = 0; i < room->projector_count && is_on_round_wall(projector); i++) {
    const struct curve *other = &room->projectors[i].curve;
    if (!is_on_round_wall(&room->projectors[i]) || room->projectors[i].stereo != projector->stereo)
      continue;
    // Round a ring, one neighbour may lie at both ends.
    for (int turns = -2; turns <= 2; turns++) {
      double bounds[2][2], shift = other->heading - own->heading + 360 * turns - own->across[0];
      for (int end = 0; end < 2; end++) {
        bounds[end][0] = (other->across[end] + shift) / width;
        bounds[end][1] = (other->up[end] - own->up[0]) / height;
      }
      overlaps_add(bounds[0], bounds[1], shares);
    }
  }
}
