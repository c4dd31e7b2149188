#include "sim/shapes/shape.h"

struct sphere_params {
  int segments;
};

#define PARAMS_STRUCT struct sphere_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "240", 5, 2000, "", "Edges round the equator",
     .rebuild = true},
};

// Longitude and latitude, unwrapped so that no triangle spans the image's seam.
static void map_texture(struct mesh *mesh, uint32_t triangle) {
  vec3 centre = {0};
  for (int k = 0; k < 3; k++)
    glm_vec3_add(centre, mesh->positions[mesh->triangles[triangle][k]], centre);
  float middle = atan2f(centre[0], centre[2]) / (2 * GLM_PIf);
  for (int k = 0; k < 3; k++) {
    const float *p = mesh->positions[mesh->triangles[triangle][k]];
    float turn = hypotf(p[0], p[2]) < 1e-5f ? middle : atan2f(p[0], p[2]) / (2 * GLM_PIf);
    mesh->corners[triangle][k].uv[0] = 0.5f + turn - roundf(turn - middle);
    mesh->corners[triangle][k].uv[1] = acosf(glm_clamp(p[1], -1, 1)) / GLM_PIf;
  }
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct sphere_params *params = request->params;
  vec3 size;
  param_vector_to_floats(&request->size, size);
  shape_add_geodesic(mesh, (uint32_t)(params->segments + 2) / 5);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    map_texture(mesh, t);
    for (int k = 0; k < 3; k++) {
      glm_vec3_div(mesh->positions[mesh->triangles[t][k]], size, mesh->corners[t][k].normal);
      glm_vec3_normalize(mesh->corners[t][k].normal);
    }
  }
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    for (int axis = 0; axis < 3; axis++)
      mesh->positions[v][axis] *= size[axis] / 2;
  mesh->has_uv = true;
  return true;
}

const struct shape_type sphere_shape = {
    "sphere", "A ball of nearly equal triangles; the size is its diameter", PARAM_TABLE(rows),
    build};
