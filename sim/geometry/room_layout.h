// The shape of a room: a floor plan, with walls that stand on it and may close into a dome. It is
// plain data, and equal rooms have equal bytes.
#pragma once

#include "protocol/support/json.h"

enum { ROOM_CORNER_LIMIT = 128 };

enum room_form { ROOM_BOX, ROOM_OUTLINE, ROOM_CYLINDER, ROOM_DOME };

// A choice among a room's surfaces. A dome counts as its walls.
struct room_faces {
  bool walls[ROOM_CORNER_LIMIT];
  bool floor, ceiling;
  bool unused[6]; // in place of padding
};

struct room_layout {
  enum room_form form;
  int corner_count;
  // x and z, clockwise seen from above. Seen from inside, wall i runs from corner i on its left to
  // the next. A curved room has many short walls.
  double corners[ROOM_CORNER_LIMIT][2];
  double
      starts[ROOM_CORNER_LIMIT + 1]; // metres round the plan to each corner; the last is all of it
  double wall_height;                // under a dome, of the upright part alone
  double radius;                     // of a cylinder or a dome, about the origin; else 0

  double low[2], size[3];      // the box round it, from its least x and z
  double centre[2], clearance; // the point of the floor that is farthest from any wall, and how far
  double floor_area;

  struct room_faces built; // an arc has no wall in its gap, and a dome no ceiling
  struct room_faces lit;   // by the room's projectors; at first the walls and the floor
};

// Wall 0 is the front.
void room_layout_box(struct room_layout *layout, const double size[3]);

// The corners may go either way round. Errors count them from 1, as given.
bool room_layout_outline(struct room_layout *layout, const double (*corners)[2], int count,
                         double height, struct error *error);

// The wall spans `arc` degrees about the front, and the floor is the whole disc.
void room_layout_cylinder(struct room_layout *layout, double radius, double height, double arc);

// Half a sphere on an upright wall of `base` metres, which may be 0.
void room_layout_dome(struct room_layout *layout, double radius, double base);

// 4 × 2.5 × 4 m.
const struct room_layout *room_layout_default(void);

static inline bool room_is_curved(const struct room_layout *layout) {
  return layout->radius > 0;
}

static inline double room_perimeter(const struct room_layout *layout) {
  return layout->starts[layout->corner_count];
}

// Metres up a wall from the floor to its top, or to a dome's zenith.
double room_wall_rise(const struct room_layout *layout);

// Of unit length, in x and z, into the room.
void room_wall_normal(const struct room_layout *layout, int wall, double normal[2]);

double room_faces_area(const struct room_layout *layout, const struct room_faces *faces);

// "walls", "floor", "ceiling", "lit", and the walls on one side: "front", "right", "back", "left".
// Ends with NULL.
extern const char *const room_face_names[];

// From those names, with commas between. Others are passed over.
struct room_faces room_faces_named(const struct room_layout *layout, const char *names);

// As docs/room-protocol.md gives it.
cJSON *room_layout_to_json(const struct room_layout *layout);
