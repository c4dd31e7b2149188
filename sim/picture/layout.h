// Where each place on some objects lies in a picture.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/picture/params.h"
#include "sim/picture/room_net.h"

struct laid_object {
  const struct object *object;
  enum picture_mapping mapping; // never auto
  enum picture_fit fit;         // likewise
  double aspect;                // of the surface that the mapping spans; the room's are in its net
  vec4 rows[3];                 // for a projection: u, v and depth from a point of the mesh
  vec3 eye;                     // for a panorama, in the mesh's space
};

struct picture_layout {
  double aspect; // the picture's width over its height
  bool wraps;    // its left and right edges meet
  int count;
  struct laid_object objects[OBJECT_LIMIT];
  struct room_net net; // of all the `room` objects among them
};

// A triangle's corner in the picture. It may lie outside, where the picture leaves the surface
// bare.
struct laid_corner {
  float at[2];
  float period; // if not 0, at[0] counts modulo this, about the picture's middle
  float depth;  // where several places share a texel, the least is the texel's own
};

// The box round them in the world, as they now stand.
void objects_bounds(struct object *const *objects, int count, vec3 low, vec3 high);

// `aspect` is as for picture_create(). An atlas must be there already.
void picture_layout_init(struct picture_layout *layout, struct object *const *objects, int count,
                         enum picture_mapping mapping, enum picture_fit fit, double aspect);

// NULL if the picture is not on that object.
const struct laid_object *picture_layout_find(const struct picture_layout *layout,
                                              const struct object *object);

// By how much a surface of that shape is wider and higher than the picture on it.
void picture_layout_scale(const struct picture_layout *layout, const struct laid_object *laid,
                          double aspect, double scale[2]);

// A panorama is not linear over a triangle, so this is only near the truth for one.
void picture_layout_triangle(const struct picture_layout *layout, const struct laid_object *laid,
                             uint32_t triangle, struct laid_corner corners[3]);

// Sets `at` even if it is outside the picture, and then returns false.
bool picture_layout_locate(const struct picture_layout *layout, const struct laid_object *laid,
                           const struct mesh_hit *hit, float at[2]);

// In metres. Surfaces that are this near count as lying on each other.
#define PICTURE_CONTACT 0.02f
// And one simulation takes another's picture from this far before or behind it.
#define PICTURE_REACH 0.3f

// The nearest place within `reach` of a point in the world, or NULL.
const struct laid_object *picture_layout_nearest(const struct picture_layout *layout,
                                                 const vec3 point, float reach,
                                                 struct mesh_hit *hit);

// The way from a panorama's eye to a place in it.
void picture_layout_bearing(const struct laid_object *laid, const float at[2], vec3 direction);
