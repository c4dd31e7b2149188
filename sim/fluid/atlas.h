// A room's surfaces laid flat as up to three charts: the walls in a row, the floor and the ceiling.
// Each is as seen from inside, keeps all angles, and meets the others at the same scale. A dome's
// lower part goes on from the walls as on Mercator's map, and its cap is a stereographic ceiling.
#pragma once

#include "sim/geometry/room_place.h"

enum { CHART_COUNT = ROOM_CEILING + 1 };

// On the walls, metres from the left end of the first and up. On the floor x and -z, and on the
// ceiling x and z.
struct spot {
  enum room_part chart;
  double place[2];
};

struct chart {
  bool used, wraps;
  double low[2], size[2];
};

struct atlas {
  const struct room_layout *room;
  struct room_faces faces;
  struct chart charts[CHART_COUNT];
  int first_wall, wall_count; // in the walls' chart, with any gaps between them
};

struct atlas atlas_make(const struct room_layout *room, const struct room_faces *faces);

// The wall that is `index` from the left in its chart, and where it starts and ends there.
int atlas_wall(const struct atlas *atlas, int index, double ends[2]);

// Of the floor or the ceiling, at a point of the plan; and back again.
static inline struct spot atlas_level_spot(enum room_part chart, double x, double z) {
  return (struct spot){chart, {x, chart == ROOM_FLOOR ? -z : z}};
}
static inline double atlas_level_z(struct spot spot) {
  return spot.chart == ROOM_FLOOR ? -spot.place[1] : spot.place[1];
}

// Where the walls' chart at `x` stands on the plan, and its normal there.
void atlas_foot(const struct atlas *atlas, double x, double foot[2], double normal[2]);

// How far up the walls' chart a height in the room is.
double atlas_rise(const struct atlas *atlas, double y);

// Only `point` and `normal` are set. Beyond its edges, a chart goes straight on.
struct room_place atlas_to_world(const struct atlas *atlas, struct spot spot);

// The other way, for a place on one of its faces.
struct spot atlas_from_world(const struct atlas *atlas, const struct room_place *place);

// Metres in the room for one in the chart: 1, or on a dome within these bounds.
#define ATLAS_LEAST_SCALE 0.866
#define ATLAS_MOST_SCALE 1.155
double atlas_scale(const struct atlas *atlas, struct spot spot);

// From the nearest edge of its own chart; negative outside.
double atlas_depth(const struct atlas *atlas, struct spot spot);

// Takes a spot beyond an edge over it, into the chart that is joined on there. False if it ends up
// on no surface, as when nothing is joined on.
bool atlas_fold(const struct atlas *atlas, struct spot *spot);

// The same, but an edge with nothing beyond it is a mirror. Returns -1 after an odd number of those
// and 1 after an even one, or 0 on failure.
int atlas_fold_or_mirror(const struct atlas *atlas, struct spot *spot);

// The nearest points of those edges of its chart, within `reach`, that have nothing beyond them.
// Returns how many.
enum { FREE_EDGE_LIMIT = 8 };
int atlas_free_edges(const struct atlas *atlas, struct spot spot, double reach,
                     double nearest[FREE_EDGE_LIMIT][2]);

// A box of the chart that holds all of it that lies in a ball. On walls that wrap, it may run past
// their end. False if the ball misses the chart.
bool atlas_box(const struct atlas *atlas, enum room_part chart, const double centre[3],
               double radius, double low[2], double high[2]);
