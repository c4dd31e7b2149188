#include "sim/shapes/shape.h"

#include "sim/geometry/clean.h"

// An icosahedron stands on a vertex: two poles, and a zigzag of ten vertices between them.
static void zigzag_vertex(int index, vec3 out) {
  double longitude = index % 10 * M_PI / 5, latitude = (index % 2 ? -1 : 1) * atan(0.5);
  glm_vec3_copy((vec3){(float)(cos(latitude) * sin(longitude)), (float)sin(latitude),
                       (float)(cos(latitude) * cos(longitude))},
                out);
}

// Weighting by sines spaces the points evenly along the sphere, rather than along the flat face.
static void add_face(struct mesh *mesh, vec3 a, vec3 b, vec3 c, uint32_t frequency) {
  double arc = atan(2) / frequency;
  for (uint32_t row = 0, above = 0; row <= frequency; row++) {
    uint32_t first = mesh->vertex_count;
    for (uint32_t i = 0; i <= row; i++) {
      vec3 position = {0};
      glm_vec3_muladds(a, (float)sin(arc * (frequency - row)), position);
      glm_vec3_muladds(b, (float)sin(arc * (row - i)), position);
      glm_vec3_muladds(c, (float)sin(arc * i), position);
      glm_vec3_normalize(position);
      mesh_add_vertex(mesh, position);
      if (i >= 1)
        mesh_add_triangle(mesh, above + i - 1, first + i - 1, first + i);
      if (i >= 2)
        mesh_add_triangle(mesh, above + i - 2, first + i - 1, above + i - 1);
    }
    above = first;
  }
}

void shape_add_geodesic(struct mesh *mesh, uint32_t frequency) {
  for (int i = 0; i < 10; i++) {
    vec3 left, middle, right, pole = {0, i % 2 ? -1 : 1, 0};
    zigzag_vertex(i, i % 2 ? right : left);
    zigzag_vertex(i + 1, middle);
    zigzag_vertex(i + 2, i % 2 ? left : right);
    add_face(mesh, pole, left, right, frequency);
    add_face(mesh, middle, right, left, frequency);
  }
  mesh_weld(mesh);
}
