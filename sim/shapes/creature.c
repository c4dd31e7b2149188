#include "sim/shapes/creature.h"

#include "sim/geometry/clean.h"
#include "sim/shapes/sizing.h"

enum { SIDES = 6 };

void creature_add_body(struct mesh *mesh, const struct body_section *sections, size_t count,
                       float back) {
  static const uint32_t halves[2][3][2] = {{{0, 0}, {1, 1}, {1, 0}}, {{0, 0}, {0, 1}, {1, 1}}};
  uint32_t first = mesh->vertex_count;
  for (const struct body_section *section = sections; section < sections + count; section++) {
    for (int side = 0; side < SIDES; side++) {
      float angle = 2 * GLM_PIf * (float)side / SIDES;
      mesh_add_vertex(mesh, (vec3){-section->half_width * sinf(angle),
                                   section->y + section->half_height * cosf(angle), section->z});
    }
  }
  for (uint32_t i = 0; i < 2 * SIDES * (count - 1); i++) {
    uint32_t t = mesh_add_triangle(mesh, 0, 0, 0);
    for (int k = 0; k < 3; k++) {
      uint32_t side = (i / 2 + halves[i % 2][k][0]) % SIDES,
               ring = i / 2 / SIDES + halves[i % 2][k][1];
      uint32_t from_top = side > SIDES / 2 ? SIDES - side : side;
      mesh->triangles[t][k] = first + ring * SIDES + side;
      glm_vec3_fill(mesh->corners[t][k].color, glm_lerpc(back, 1, 0.6f * (float)from_top));
    }
  }
}

static void add_fan(struct mesh *mesh, const vec3 *outline, size_t count, float shade, float side) {
  uint32_t first = mesh->vertex_count;
  for (size_t i = 0; i < count; i++)
    mesh_add_vertex(mesh, (vec3){side * outline[i][0], outline[i][1], outline[i][2]});
  for (uint32_t i = first + 1; i + 1 < first + count; i++) {
    uint32_t t = mesh_add_triangle(mesh, first, side > 0 ? i : i + 1, side > 0 ? i + 1 : i);
    for (int k = 0; k < 3; k++)
      glm_vec3_fill(mesh->corners[t][k].color, shade);
  }
}

void creature_add_fin(struct mesh *mesh, const vec3 *outline, size_t count, float shade) {
  bool paired = false;
  for (size_t i = 0; i < count; i++)
    paired |= outline[i][0] != 0;
  add_fan(mesh, outline, count, shade, 1);
  if (paired)
    add_fan(mesh, outline, count, shade, -1);
}

void creature_finish(struct mesh *mesh, const struct shape_request *request) {
  mesh->has_color = true;
  mesh_fit(mesh, shape_longest_side(request));
  mesh_weld(mesh);
  mesh_make_normals(mesh, 110);
}
