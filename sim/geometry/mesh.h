// A triangle mesh. Vertices are welded, so that waves cross seams; whatever may differ on the two
// sides of a seam belongs to the triangles' corners.
#pragma once

#include "protocol/support/bytes.h"

#include <cglm/cglm.h>

enum { MESH_TRIANGLE_LIMIT = 4000000 };

// All floats, so that corners can be blended as plain arrays.
struct corner {
  vec3 normal;
  vec3 color;    // linear; multiplies the material's
  vec2 uv;       // (0, 0) is an image's upper left
  vec2 atlas_uv; // a second layout, in which no two triangles overlap
};

// Colour and emission are sRGB. Roughness is in green, and metalness in the same map's blue.
enum map_kind { MAP_COLOR, MAP_NORMAL, MAP_ROUGHNESS, MAP_EMISSION, MAP_KINDS };
enum map_wrap { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR };

// Zero lays a map on the mesh's texture coordinates as they are, and repeats it.
struct map_layout {
  uint32_t wrap[2];   // along u and v
  uint32_t moved;     // whether the transform counts
  float transform[6]; // two rows, which give the map's coordinates from (u, v, 1)
};

// Its numbers multiply its maps. All that comes before `layouts` is floats.
struct material {
  vec3 color, emission;                     // linear
  float cutoff;                             // there is a hole where the colour map's alpha is less
  float normal_scale, roughness, metalness; // these count only with their map
  struct map_layout layouts[MAP_KINDS];
  struct bytes images[MAP_KINDS]; // PNG or JPEG files, or empty
};

// Zero is an empty mesh. It owns all that it points to.
struct mesh {
  vec3 *positions;
  uint32_t (*triangles)[3];     // anticlockwise seen from outside
  struct corner (*corners)[3];  // one row for each triangle
  uint32_t *triangle_materials; // all 0 when there are no materials
  struct material *materials;
  uint32_t vertex_count, triangle_count, material_count;
  uint32_t stored_triangle_count; // in the file it was imported from, before cleaning; else 0
  double origin[3]; // where (0, 0, 0) lies in that file, if it was too far away for floats
  size_t vertex_capacity, triangle_capacity;
  bool has_uv, has_atlas_uv, has_color;
};

uint32_t mesh_add_vertex(struct mesh *mesh, const vec3 position);

// Its corners start white, with no normal.
uint32_t mesh_add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c);

// Takes over the material's images.
uint32_t mesh_add_material(struct mesh *mesh, struct material material);

void mesh_copy(struct mesh *copy, const struct mesh *mesh);
void mesh_free(struct mesh *mesh);

void mesh_bounds(const struct mesh *mesh, vec3 low, vec3 high);

// Scales it evenly so that its longest side is `size`, and centres it on the origin.
void mesh_fit(struct mesh *mesh, float size);

// Along the triangle's normal, and twice its area long.
void mesh_triangle_cross(const struct mesh *mesh, uint32_t triangle, vec3 cross);

double mesh_area(const struct mesh *mesh);
