#include "sim/shapes/shape.h"

#include "protocol/support/choices.h"
#include "sim/geometry/clean.h"

#include <string.h>

const struct shape_type *shape_type_find(const char *name, struct error *error) {
  struct choices choices = {.given = name};
  for (const struct shape_type *const *type = shape_types; *type; type++) {
    if (!strcmp((*type)->name, name))
      return *type;
    choices_add(&choices, (*type)->name);
  }
  choices_explain(&choices, "shape", error);
  return NULL;
}

static struct shape_request make_request(const void *params, const struct param_vector *size,
                                         uint64_t seed) {
  struct shape_request request = {params, size->count ? *size : (struct param_vector){{1, 1, 1}, 1},
                                  size->count > 0, seed};
  if (request.size.count == 2)
    request.size.value[2] = request.size.value[0];
  return request;
}

void shape_build_terrain(const struct shape_type *shape, const void *params,
                         const struct param_vector *size, uint64_t seed, struct terrain *terrain) {
  struct shape_request request = make_request(params, size, seed);
  shape->build_terrain(&request, terrain);
}

bool shape_build(const struct shape_type *shape, const void *params,
                 const struct param_vector *size, uint64_t seed, const struct room_layout *room,
                 struct mesh *mesh, struct error *error) {
  struct shape_request request = make_request(params, size, seed);
  request.room = room;
  if (!shape->build(&request, mesh, error))
    return false;
  mesh_weld(mesh);
  if (!mesh->triangle_count)
    return REFUSE(error, ERROR_BAD_VALUE, "with these values the %s has no surface", shape->name);
  if (glm_vec3_norm2(mesh->corners[0][0].normal) == 0)
    mesh_make_normals(mesh, 50);
  return true;
}

void shape_flat_size(const struct shape_request *request, float *width, float *depth) {
  *width = (float)request->size.value[0];
  *depth = (float)request->size.value[request->size.count == 2 ? 1 : 2];
}

void shape_add_grid(struct mesh *mesh, const vec3 corner, const vec3 across, const vec3 down,
                    uint32_t columns, uint32_t rows) {
  static const uint32_t halves[2][3][2] = {{{0, 0}, {0, 1}, {1, 1}}, {{0, 0}, {1, 1}, {1, 0}}};
  uint32_t first = mesh->vertex_count;
  for (uint32_t y = 0; y <= rows; y++) {
    for (uint32_t x = 0; x <= columns; x++) {
      vec3 position = {corner[0], corner[1], corner[2]};
      glm_vec3_muladds((float *)across, (float)x / (float)columns, position);
      glm_vec3_muladds((float *)down, (float)y / (float)rows, position);
      mesh_add_vertex(mesh, position);
    }
  }
  for (uint32_t i = 0; i < 2 * columns * rows; i++) {
    uint32_t t = mesh_add_triangle(mesh, 0, 0, 0);
    for (int k = 0; k < 3; k++) {
      uint32_t x = i / 2 % columns + halves[i % 2][k][0], y = i / 2 / columns + halves[i % 2][k][1];
      mesh->triangles[t][k] = first + y * (columns + 1) + x;
      glm_vec2_copy((vec2){(float)x / (float)columns, (float)y / (float)rows},
                    mesh->corners[t][k].uv);
    }
  }
  mesh->has_uv = true;
}
