#include "tests/unit/bodies.h"

#include "sim/geometry/topology.h"
#include "tests/support/testing.h"

void assert_is_solid(const struct mesh *mesh) {
  struct topology topology = mesh_topology(mesh);
  require(topology.closed && topology.manifold && topology.parts == 1 && topology.genus == 0,
          "closed %d, manifold %d, %u parts, genus %d", topology.closed, topology.manifold,
          topology.parts, topology.genus);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(mesh, t, cross);
    float height = 0;
    for (int k = 0; k < 3; k++) {
      height += mesh->positions[mesh->triangles[t][k]][2];
      assert_near(glm_vec3_norm(mesh->corners[t][k].normal), 1, 1e-3);
    }
    require(height != 0 && cross[2] * height > -1e-9, "triangle %u is flat or faces inwards", t);
  }
}

void assert_is_ball(const struct mesh *mesh, double share) {
  double volume = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 middle = {0}, cross;
    for (int k = 0; k < 3; k++) {
      float *point = mesh->positions[mesh->triangles[t][k]];
      assert_near(2 * glm_vec3_norm(point), 1, share);
      assert_between(2 * glm_vec3_dot(point, mesh->corners[t][k].normal), 0.9, 1.1);
      glm_vec3_muladds(point, 1.0f / 3, middle);
    }
    assert_near(2 * glm_vec3_norm(middle), 1, share);
    mesh_triangle_cross(mesh, t, cross);
    volume += glm_vec3_dot(middle, cross) / 6;
  }
  assert_near(volume / (M_PI / 6), 1, share);
}

bool body_covers(const struct mesh *mesh, double x, double y, float uv[2]) {
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    double weights[3], sum = 0;
    bool inside = true;
    for (int k = 0; inside && k < 3; k++) {
      const float *a = mesh->positions[mesh->triangles[t][(k + 1) % 3]],
                  *b = mesh->positions[mesh->triangles[t][(k + 2) % 3]];
      sum += weights[k] = (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
      inside = weights[k] >= 0;
    }
    if (!inside || sum == 0)
      continue;
    glm_vec2_zero(uv);
    for (int k = 0; k < 3; k++)
      glm_vec2_muladds(mesh->corners[t][k].uv, (float)(weights[k] / sum), uv);
    return true;
  }
  return false;
}
