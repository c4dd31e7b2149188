#include "tests/gpu/made_up_scan.h"

#include "protocol/support/random.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/refine.h"

struct path made_up_scan(const char *name, struct mesh *mesh, uint32_t triangles, float roughness) {
  float edge = (float)sqrt(mesh_area(mesh) / triangles * 4 / sqrt(3));
  mesh_refine(mesh, edge / 4, triangles);
  vec3 *normals = allocate(mesh->vertex_count, sizeof(vec3));
  mesh_vertex_normals(mesh, normals);
  uint64_t random = 1;
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    glm_vec3_muladds(normals[v], (float)random_between(&random, -1, 1) * roughness * edge,
                     mesh->positions[v]);
  free(normals);

  struct bytes file = {0};
  bytes_print(&file,
              "ply\nformat binary_little_endian 1.0\nelement vertex %u\nproperty float x\n"
              "property float y\nproperty float z\nelement face %u\n"
              "property list uchar uint vertex_indices\nend_header\n",
              mesh->vertex_count, mesh->triangle_count);
  bytes_append(&file, mesh->positions, mesh->vertex_count * sizeof(vec3));
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    bytes_append_number(&file, 3, 1);
    bytes_append(&file, mesh->triangles[t], sizeof *mesh->triangles);
  }
  struct path path = scratch_file(name, file.data, file.size);
  bytes_free(&file);
  return path;
}
