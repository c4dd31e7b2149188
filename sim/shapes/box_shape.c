#include "sim/shapes/shape.h"

struct box_params {
  int segments;
};

#define PARAMS_STRUCT struct box_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "1", 1, 500, "", "Cells along each edge", .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  // Right and down, as each face is seen from outside.
  static vec3 faces[6][2] = {
      {{1, 0, 0}, {0, -1, 0}}, {{0, 0, -1}, {0, -1, 0}}, {{-1, 0, 0}, {0, -1, 0}},
      {{0, 0, 1}, {0, -1, 0}}, {{1, 0, 0}, {0, 0, 1}},   {{1, 0, 0}, {0, 0, -1}},
  };
  uint32_t segments = (uint32_t)((const struct box_params *)request->params)->segments;
  vec3 size;
  param_vector_to_floats(&request->size, size);
  for (int f = 0; f < 6; f++) {
    vec3 across, down, corner;
    glm_vec3_cross(faces[f][1], faces[f][0], corner);
    for (int axis = 0; axis < 3; axis++) {
      across[axis] = faces[f][0][axis] * size[axis];
      down[axis] = faces[f][1][axis] * size[axis];
      corner[axis] = (corner[axis] * size[axis] - across[axis] - down[axis]) / 2;
    }
    shape_add_grid(mesh, corner, across, down, segments, segments);
  }
  return true;
}

const struct shape_type box_shape = {"box", "A closed box", PARAM_TABLE(rows), build};
