#include "sim/geometry/mesh.h"

#include "protocol/support/memory.h"

#include <string.h>

uint32_t mesh_add_vertex(struct mesh *mesh, const vec3 position) {
  vec3 copy = {position[0], position[1], position[2]}; // it may point into the array that moves
  mesh->positions =
      reserve(mesh->positions, &mesh->vertex_capacity, mesh->vertex_count + 1, sizeof(vec3));
  glm_vec3_copy(copy, mesh->positions[mesh->vertex_count]);
  return mesh->vertex_count++;
}

uint32_t mesh_add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
  uint32_t index = mesh->triangle_count++;
  if (index == mesh->triangle_capacity) {
    mesh->triangles =
        reserve(mesh->triangles, &mesh->triangle_capacity, index + 1, sizeof *mesh->triangles);
    mesh->corners = reallocate(mesh->corners, mesh->triangle_capacity, sizeof *mesh->corners);
    mesh->triangle_materials =
        reallocate(mesh->triangle_materials, mesh->triangle_capacity, sizeof(uint32_t));
  }
  memcpy(mesh->triangles[index], (uint32_t[3]){a, b, c}, sizeof *mesh->triangles);
  for (int k = 0; k < 3; k++)
    mesh->corners[index][k] = (struct corner){.color = {1, 1, 1}};
  mesh->triangle_materials[index] = 0;
  return index;
}

uint32_t mesh_add_material(struct mesh *mesh, struct material material) {
  mesh->materials = reallocate(mesh->materials, mesh->material_count + 1, sizeof material);
  mesh->materials[mesh->material_count] = material;
  return mesh->material_count++;
}

void mesh_copy(struct mesh *copy, const struct mesh *mesh) {
  *copy = *mesh;
  copy->vertex_capacity = mesh->vertex_count;
  copy->triangle_capacity = mesh->triangle_count;
  copy->positions = duplicate(mesh->positions, mesh->vertex_count, sizeof(vec3));
  copy->triangles = duplicate(mesh->triangles, mesh->triangle_count, sizeof *mesh->triangles);
  copy->corners = duplicate(mesh->corners, mesh->triangle_count, sizeof *mesh->corners);
  copy->triangle_materials =
      duplicate(mesh->triangle_materials, mesh->triangle_count, sizeof(uint32_t));
  copy->materials = duplicate(mesh->materials, mesh->material_count, sizeof *mesh->materials);
  for (uint32_t i = 0; i < mesh->material_count; i++) {
    for (int map = 0; map < MAP_KINDS; map++) {
      const struct bytes *image = &mesh->materials[i].images[map];
      copy->materials[i].images[map] = (struct bytes){0};
      if (image->size)
        bytes_append(&copy->materials[i].images[map], image->data, image->size);
    }
  }
}

void mesh_free(struct mesh *mesh) {
  for (uint32_t i = 0; i < mesh->material_count; i++)
    for (int map = 0; map < MAP_KINDS; map++)
      bytes_free(&mesh->materials[i].images[map]);
  free(mesh->materials);
  free(mesh->positions);
  free(mesh->triangles);
  free(mesh->corners);
  free(mesh->triangle_materials);
  *mesh = (struct mesh){0};
}

void mesh_bounds(const struct mesh *mesh, vec3 low, vec3 high) {
  glm_vec3_fill(low, FLT_MAX);
  glm_vec3_fill(high, -FLT_MAX);
  for (uint32_t i = 0; i < mesh->vertex_count; i++) {
    glm_vec3_minv(low, mesh->positions[i], low);
    glm_vec3_maxv(high, mesh->positions[i], high);
  }
}

void mesh_fit(struct mesh *mesh, float size) {
  vec3 low, high, centre, extent;
  mesh_bounds(mesh, low, high);
  glm_vec3_center(low, high, centre);
  glm_vec3_sub(high, low, extent);
  float scale = size / glm_vec3_max(extent);
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    for (int axis = 0; axis < 3; axis++)
      mesh->positions[i][axis] = (mesh->positions[i][axis] - centre[axis]) * scale;
}

void mesh_triangle_cross(const struct mesh *mesh, uint32_t triangle, vec3 cross) {
  const uint32_t *v = mesh->triangles[triangle];
  vec3 ab, ac;
  glm_vec3_sub(mesh->positions[v[1]], mesh->positions[v[0]], ab);
  glm_vec3_sub(mesh->positions[v[2]], mesh->positions[v[0]], ac);
  glm_vec3_cross(ab, ac, cross);
}

double mesh_area(const struct mesh *mesh) {
  double area = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(mesh, t, cross);
    area += glm_vec3_norm(cross) / 2;
  }
  return area;
}
