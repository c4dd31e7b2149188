#include "sim/shapes/sizing.h"

bool shape_check_triangles(double count, const char *advice, struct error *error) {
  return count <= MESH_TRIANGLE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE,
                "it would have up to %.10g triangles, and the limit is %d; %s", count,
                MESH_TRIANGLE_LIMIT, advice);
}

void shape_stretch(struct mesh *mesh, const vec3 scale) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    glm_vec3_mul(mesh->positions[v], (float *)scale, mesh->positions[v]);
  vec3 relative;
  glm_vec3_divs((float *)scale, glm_vec3_max((float *)scale), relative);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      glm_vec3_div(mesh->corners[t][k].normal, relative, mesh->corners[t][k].normal);
      glm_vec3_normalize(mesh->corners[t][k].normal);
    }
  }
}

void shape_stand(struct mesh *mesh, const struct shape_request *request) {
  vec3 low, high, scale;
  mesh_bounds(mesh, low, high);
  for (int axis = 0; axis < 3; axis++) {
    int measured = request->size.count > 1 ? axis : 1;
    scale[axis] = request->size.value[measured] / fmaxf(high[measured] - low[measured], 1e-6f);
  }
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    mesh->positions[v][1] -= (low[1] + high[1]) / 2;
  shape_stretch(mesh, scale);
}
