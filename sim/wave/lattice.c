#include "sim/wave/lattice.h"

#include "protocol/support/memory.h"
#include "sim/geometry/clean.h"

#include <string.h>

// Extra mass slows waves by half its share.
#define EXTRA_MASS_SHARE 0.002
// However uneven the mesh, it takes at most this many times the substeps of an even one.
#define SUBSTEP_FACTOR_LIMIT 4.0

void lattice_add_mesh(struct lattice *lattice, const struct mesh *mesh) {
  uint32_t first = lattice->laplacian.count;
  struct laplacian added;
  laplacian_build(&added, mesh);
  laplacian_append(&lattice->laplacian, &added);
  laplacian_free(&added);
  uint32_t count = lattice->firsts[++lattice->object_count] = lattice->laplacian.count;
  lattice->points = reallocate(lattice->points, count, sizeof(vec3));
  lattice->normals = reallocate(lattice->normals, count, sizeof(vec3));
  memcpy(lattice->points + first, mesh->positions, mesh->vertex_count * sizeof(vec3));
  mesh_vertex_normals(mesh, lattice->normals + first);
}

static double extra_mass(const struct laplacian *laplacian, const float *pulls, double stiffness) {
  double extra = 0;
  for (uint32_t i = 0; i < laplacian->count; i++)
    extra += fmax(2 * pulls[i] / stiffness - laplacian->areas[i], 0);
  return extra;
}

// By Gershgorin's theorem no eigenvalue exceeds the largest 2 · Σ weights / area.
void lattice_finish(struct lattice *lattice) {
  struct laplacian *laplacian = &lattice->laplacian;
  float *pulls = allocate(laplacian->count, sizeof *pulls);
  double area = 1e-30;
  for (uint32_t i = 0; i < laplacian->count; i++) {
    for (uint32_t e = laplacian->links.starts[i]; e < laplacian->links.starts[i + 1]; e++)
      pulls[i] += laplacian->weights[e];
    area += laplacian->areas[i];
  }
  lattice->spacing = lattice_spacing(area, laplacian->count);
  double even = 8 / ((double)lattice->spacing * lattice->spacing), stiffness = even;
  while (stiffness < even * SUBSTEP_FACTOR_LIMIT * SUBSTEP_FACTOR_LIMIT &&
         extra_mass(laplacian, pulls, stiffness) > EXTRA_MASS_SHARE * area)
    stiffness *= 1.1;
  for (uint32_t i = 0; i < laplacian->count; i++)
    laplacian->areas[i] = (float)fmax(laplacian->areas[i], fmax(2 * pulls[i] / stiffness, 1e-30));
  lattice->stiffness = (float)stiffness;
  free(pulls);
}

void lattice_free(struct lattice *lattice) {
  laplacian_free(&lattice->laplacian);
  free(lattice->points);
  free(lattice->normals);
}
