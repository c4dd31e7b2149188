#include "sim/shapes/timber.h"

#include "protocol/support/random.h"

static void add_face(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c, float shade) {
  uint32_t t = mesh_add_triangle(mesh, a, b, c);
  for (int k = 0; k < 3; k++)
    glm_vec3_fill(mesh->corners[t][k].color, shade);
}

void timber_add(struct mesh *mesh, struct timber timber, uint64_t *random) {
  uint32_t sides = timber.round ? 10 : 4, first = mesh->vertex_count;
  vec3 along, across, up;
  glm_vec3_sub(timber.to, timber.from, along);
  glm_vec3_normalize(along);
  glm_vec3_crossn(fabsf(along[1]) < 0.999f ? GLM_YUP : GLM_ZUP, along, across);
  glm_vec3_cross(along, across, up);
  float reach = timber.round ? 0.5f : GLM_SQRT1_2f;
  for (uint32_t i = 0; i < 2 * sides; i++) {
    uint32_t side = i / 2;
    float angle = 2 * GLM_PIf * ((float)side + 0.5f) / (float)sides;
    vec3 point;
    glm_vec3_copy(i % 2 ? timber.to : timber.from, point);
    glm_vec3_muladds(across, reach * timber.width * cosf(angle), point);
    glm_vec3_muladds(up, reach * timber.height * sinf(angle), point);
    mesh_add_vertex(mesh, point);
  }
  float shade = (float)random_between(random, 0.45, 0.75);
  for (uint32_t i = 0; i < sides; i++) {
    uint32_t own = first + 2 * i, next = first + 2 * ((i + 1) % sides);
    add_face(mesh, own, next, next + 1, shade);
    add_face(mesh, own, next + 1, own + 1, shade);
    if (i > 0 && i + 1 < sides) {
      add_face(mesh, first, next, own, 1);
      add_face(mesh, first + 1, own + 1, next + 1, 1);
    }
  }
  mesh->has_color = true;
}
