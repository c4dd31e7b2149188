// A room: where the eye is, and the piece of the world that each projector's picture covers.
#pragma once

#include "protocol/events/event.h"
#include "protocol/support/file.h"
#include "server/show/room/curve.h"
#include "server/show/room/object_projector.h"
#include "server/show/room/pjlink_address.h"
#include "server/show/room/sensor.h"
#include "server/show/room/warp_pfm.h"

enum { PROJECTOR_LIMIT = 128 };
#define ROOM_EXTENT_LIMIT 1000.0 // metres

enum wall { WALL_NONE, WALL_FRONT, WALL_RIGHT, WALL_BACK, WALL_LEFT, WALL_FLOOR, WALL_CEILING };
enum stereo {
  STEREO_MONO,
  STEREO_SIDE_BY_SIDE,
  STEREO_TOP_BOTTOM,
  STEREO_LEFT,
  STEREO_RIGHT,
  STEREO_SIDE_BY_SIDE_INVERTED,
  STEREO_TOP_BOTTOM_INVERTED
};
enum room_file { ROOM_FILE_MESH, ROOM_FILE_BLEND_MASK, ROOM_FILE_BLACK_MASK, ROOM_FILE_COUNT };

// In the order of their constants. Each list ends with NULL.
extern const char *const wall_names[], *const stereo_names[], *const room_file_names[];

// Lower left, lower right and upper left, as the audience sees them.
struct screen {
  double corners[3][3];
};

// Masks are kept as values for a projector of this gamma.
#define MASK_GAMMA 2.2

// How a mesh or a mask is to be read. Zero is a file of its own, taken as it is.
struct file_form {
  char part[252]; // its name in the ZIP archive that the file is, or empty
  enum pfm_source source;
  double gamma; // that turns a mask's values into light
};

struct projector {
  char name[NAME_CAPACITY];
  enum wall wall;
  int side;             // the wall of the layout that it lights, or -1
  struct screen screen; // of a curved picture, the same unrolled
  struct curve curve;
  bool has_viewpoint; // which takes the place of an eye that sees the wall badly, or from behind
  bool is_fixed;      // it is drawn from its viewpoint wherever the eye is
  bool is_blended;    // by its own mask, so that the room's overlaps do not count
  double viewpoint[3];
  struct object_projector on_objects; // if lights_objects()
  enum stereo stereo;
  char window[NAME_CAPACITY]; // shared with other projectors, or empty
  double viewport[4];         // in that window: left, top, width and height, from 0 to 1
  char files[ROOM_FILE_COUNT][PATH_CAPACITY];
  struct file_form forms[ROOM_FILE_COUNT];
  struct pjlink_address pjlink; // last, since it has no bearing on the picture
};

struct room {
  struct room_layout layout;
  double eye[3], eye_separation;
  struct projector *projectors;
  int projector_count;
  struct sensor *sensors;
  int sensor_count;
  bool is_anticlockwise;       // its file gives the outline the other way round than the layout
  struct opening_hours *hours; // or NULL
};

// The default size and eye, and no projectors.
void room_init(struct room *room);
void room_free(struct room *room);

// Whether they give the same pictures.
bool room_equal(const struct room *a, const struct room *b);

// The room must have fewer than PROJECTOR_LIMIT. Earlier ones may move.
struct projector *room_add_projector(struct room *room, const char *name);

// Enough to light the walls and the floor.
void room_add_default_projectors(struct room *room);

// NULL if there is none.
const struct projector *room_find_projector(const struct room *room, const char *name);

// The longest of the layout's walls on that side of the room, or -1.
int room_side_named(const struct room *room, enum wall wall);

// Turns a wall's index in the file into that in the layout, and back.
int room_side_in_file(const struct room *room, int side);
struct screen room_side(const struct room *room, int side);

// The floor and the ceiling reach to the box round the room, as does a wall that it lacks.
struct screen room_wall(const struct room *room, enum wall wall);

// Sets the layout's `lit` from the projectors.
void room_note_lit(struct room *room);

// Gives a viewpoint to each projector on a wall that has part of the room behind it.
void room_place_viewpoints(struct room *room);

// The ray from `eye` through a point of a projector's picture, or of a whole wall if no projector
// has that name. u and v run from 0 to 1 from the top left. The direction is of unit length. It
// starts beyond any wall that stands in its way.
bool room_ray(const struct room *room, const char *name, double u, double v, const float eye[3],
              float origin[3], float direction[3], struct error *error);

// The same through a place on a wall or the floor.
void room_ray_to_place(const struct room *room, const struct room_place *place, const float eye[3],
                       float origin[3], float direction[3]);

// Adds "size", "eye" and "projectors", each with its name and corners.
void room_describe(const struct room *room, cJSON *json);
