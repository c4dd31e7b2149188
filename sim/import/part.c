#include "sim/import/part.h"

#include <stdlib.h>

#define UV_LIMIT 1e6

void corner_set_uv(struct corner *corner, const double uv[2]) {
  if (fabs(uv[0]) <= UV_LIMIT && fabs(uv[1]) <= UV_LIMIT)
    glm_vec2_copy((vec2){(float)uv[0], (float)uv[1]}, corner->uv);
}

static void fill_corner(const struct part *part, const struct transform *transform, uint32_t vertex,
                        struct corner *corner) {
  if (part->normals)
    transform_normal(part->poses ? &part->poses[vertex] : transform, part->normals[vertex],
                     corner->normal);
  for (int i = 0; part->colors && i < 3; i++)
    corner->color[i] = (float)fmax(fmin(part->colors[vertex][i], 1), 0);
  if (part->uvs)
    corner_set_uv(corner, part->uvs[vertex]);
}

bool part_place(const struct part *part, struct transform transform, const struct model_file *input,
                struct mesh *mesh, struct error *error) {
  uint32_t first = mesh->vertex_count;
  for (uint32_t v = 0; v < part->vertex_count; v++) {
    double placed[3];
    vec3 position;
    transform_point(part->poses ? &part->poses[v] : &transform, part->positions[v], placed);
    if (!model_file_from_origin(input, placed, position, error))
      return false;
    mesh_add_vertex(mesh, position);
  }
  for (uint32_t t = 0; t < part->triangle_count; t++) {
    const uint32_t *vertices = part->triangles[t];
    bool mirrored = transform_mirrors(part->poses ? &part->poses[vertices[0]] : &transform);
    uint32_t triangle = mesh_add_triangle(mesh, 0, 0, 0);
    mesh->triangle_materials[triangle] = part->material;
    for (int k = 0; k < 3; k++) {
      uint32_t vertex = vertices[mirrored ? (3 - k) % 3 : k];
      mesh->triangles[triangle][k] = first + vertex;
      fill_corner(part, &transform, vertex, &mesh->corners[triangle][k]);
      mesh->has_color |= !glm_vec3_eq(mesh->corners[triangle][k].color, 1);
    }
  }
  mesh->has_uv |= part->uvs != NULL;
  return true;
}

void part_free(struct part *part) {
  free(part->positions);
  free(part->normals);
  free(part->colors);
  free(part->uvs);
  free(part->poses);
  free(part->triangles);
  *part = (struct part){0};
}
