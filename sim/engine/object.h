// A thing in a scene: a mesh at its true size, and a rigid pose that places it in the world.
#pragma once

#include "protocol/support/progress.h"
#include "sim/geometry/bvh.h"
#include "sim/geometry/room_layout.h"
#include "sim/geometry/terrain.h"
#include "sim/params/param.h"

struct shape_type;

enum object_anchor { ANCHOR_CENTRE, ANCHOR_BASE };
enum object_up { UP_AUTO, UP_X, UP_Y, UP_Z, UP_MINUS_X, UP_MINUS_Y, UP_MINUS_Z };

// By enum object_up. Ends with NULL.
extern const char *const object_up_names[];

struct object_params {
  param_text model, terrain, texture;
  param_text replacement;         // no row: --model puts this in place of the object's own mesh
  param_text terrain_replacement; // likewise, for --terrain
  struct param_vector size, position, rotation, spin, sway;
  int anchor, up;
  int replacement_up; // no row: from --up
  double orbit, period, phase;
  double color[3], roughness, metalness, glow;
  bool visible, reflective;
};

extern const struct param_table object_table;

struct object {
  const char *name;
  int index;
  const struct object_params *params;
  const struct room_layout *room; // that its scene is in
  bool is_room;                   // it has the `room` shape
  struct mesh mesh;               // in the object's own space
  struct terrain terrain;         // what the mesh was made from, if it is a terrain
  struct bvh bvh;                 // ready once the simulations have shaped the mesh
  bool own_colors; // a replacement that brought colours, which the scene's must not tint
  bool simulated;  // some simulation is on it

  double moved_at, cycle, spun[3]; // the time of its pose, and how far it has orbited and spun
  versor orientation;
  mat4 to_world, to_local;
  mat4 previous_to_world; // a tick ago
};

bool object_load(struct object *object, const struct shape_type *shape, const void *shape_params,
                 uint64_t seed, struct progress *progress, struct error *error);
void object_free(struct object *object);

// Takes up the pose for `time` seconds into the scene.
void object_move(struct object *object, double time);

static inline bool object_is_terrain(const struct object *object) {
  return object->terrain.field.heights != NULL;
}

// Whether it moves by itself.
bool object_is_animated(const struct object *object);

static inline void object_point_to_world(const struct object *object, const vec3 local, vec3 out) {
  glm_mat4_mulv3((vec4 *)object->to_world, (float *)local, 1, out);
}

static inline void object_point_to_local(const struct object *object, const vec3 world, vec3 out) {
  glm_mat4_mulv3((vec4 *)object->to_local, (float *)world, 1, out);
}
