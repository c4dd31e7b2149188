#include "sim/geometry/simplify.h"

#include "protocol/support/memory.h"
#include "sim/geometry/clean.h"

#include <meshoptimizer.h>
#include <string.h>

#define CREASE_DEGREES 50
#define ERROR_LIMIT 0.05f // of the mesh's size; past it, collapsing edges eats thin parts

// meshoptimizer knows a seam by vertices that share a position. Normals are left out, as a faceted
// mesh would be all seams.
struct seam_vertex {
  vec3 position, color;
  vec2 uv;
  uint32_t material;
};

static struct seam_vertex *split_at_seams(const struct mesh *mesh, uint32_t *indices,
                                          size_t *vertex_count) {
  size_t count = 3 * (size_t)mesh->triangle_count;
  struct seam_vertex *vertices = allocate(count, sizeof *vertices);
  for (size_t i = 0; i < count; i++) {
    struct corner *corner = &mesh->corners[i / 3][i % 3];
    glm_vec3_copy(mesh->positions[mesh->triangles[i / 3][i % 3]], vertices[i].position);
    glm_vec3_copy(corner->color, vertices[i].color);
    glm_vec2_copy(corner->uv, vertices[i].uv);
    vertices[i].material = mesh->triangle_materials[i / 3];
  }
  *vertex_count =
      meshopt_generateVertexRemap(indices, NULL, count, vertices, count, sizeof *vertices);
  meshopt_remapVertexBuffer(vertices, vertices, count, sizeof *vertices, indices);
  return vertices;
}

static void rebuild(struct mesh *mesh, struct seam_vertex *vertices, const uint32_t *indices,
                    size_t index_count) {
  mesh->vertex_count = mesh->triangle_count = 0;
  mesh->has_atlas_uv = false;
  for (size_t i = 0; i < index_count; i++) {
    struct seam_vertex *vertex = &vertices[indices[i]];
    if (i % 3 == 0)
      mesh->triangle_materials[mesh_add_triangle(mesh, 0, 0, 0)] = vertex->material;
    mesh->triangles[i / 3][i % 3] = mesh_add_vertex(mesh, vertex->position);
    glm_vec3_copy(vertex->color, mesh->corners[i / 3][i % 3].color);
    glm_vec2_copy(vertex->uv, mesh->corners[i / 3][i % 3].uv);
  }
  if (!index_count)
    return;
  mesh_weld(mesh);
  mesh_make_normals(mesh, CREASE_DEGREES);
}

void mesh_simplify(struct mesh *mesh, uint32_t triangle_limit) {
  if (mesh->triangle_count <= triangle_limit)
    return;
  size_t count = 3 * (size_t)mesh->triangle_count, target = 3 * (size_t)triangle_limit;
  size_t vertex_count;
  uint32_t *indices = allocate(count, sizeof *indices), *kept = allocate(count, sizeof *kept);
  struct seam_vertex *vertices = split_at_seams(mesh, indices, &vertex_count);
  size_t kept_count = meshopt_simplify(kept, indices, count, vertices->position, vertex_count,
                                       sizeof *vertices, target, ERROR_LIMIT, 0, NULL);
  // Seams, or many small parts, can stop that short. This heeds neither.
  if (kept_count > target || !kept_count)
    kept_count = meshopt_simplifySloppy(kept, indices, count, vertices->position, vertex_count,
                                        sizeof *vertices, target, 1, NULL);
  rebuild(mesh, vertices, kept, kept_count <= target ? kept_count : 0);
  free(vertices);
  free(indices);
  free(kept);
}
