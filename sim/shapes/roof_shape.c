#include "sim/shapes/shape.h"

struct roof_params {
  double thickness;
};

#define PARAMS_STRUCT struct roof_params
static const struct param rows[] = {
    {PARAM(thickness), PARAM_NUMBER, "0.1", 0.001, 0.9, "", "Thickness against the height",
     .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  float thickness = (float)((const struct roof_params *)request->params)->thickness;
  // Anticlockwise from +Z, from under the left eaves.
  const vec2 section[] = {{-0.5f, -0.5f}, {0, 0.5f - thickness},
                          {0.5f, -0.5f},  {0.5f, thickness - 0.5f},
                          {0, 0.5f},      {-0.5f, thickness - 0.5f}};
  static const uint32_t ends[][3] = {{0, 1, 4}, {0, 4, 5}, {1, 2, 3}, {1, 3, 4}};
  vec3 size;
  param_vector_to_floats(&request->size, size);
  for (uint32_t i = 0; i < 12; i++)
    mesh_add_vertex(mesh, (vec3){section[i % 6][0] * size[0], section[i % 6][1] * size[1],
                                 (i < 6 ? 0.5f : -0.5f) * size[2]});
  for (uint32_t i = 0; i < 6; i++) {
    mesh_add_triangle(mesh, i, i + 6, (i + 1) % 6 + 6);
    mesh_add_triangle(mesh, i, (i + 1) % 6 + 6, (i + 1) % 6);
  }
  for (int i = 0; i < 4; i++) {
    mesh_add_triangle(mesh, ends[i][0], ends[i][1], ends[i][2]);
    mesh_add_triangle(mesh, ends[i][0] + 6, ends[i][2] + 6, ends[i][1] + 6);
  }
  return true;
}

const struct shape_type roof_shape = {"roof", "A gabled roof with its ridge along Z",
                                      PARAM_TABLE(rows), build};
