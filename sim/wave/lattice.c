#include "sim/wave/lattice.h"

#include "protocol/support/memory.h"
#include "sim/geometry/clean.h"

#include <string.h>

// Extra mass slows waves by half its share.
#define EXTRA_MASS_SHARE 0.002
// Of the points, so that the finely meshed middle of a wide pool keeps its speed too.
#define HEAVIER_POINT_SHARE 0.1
// However uneven the mesh, it takes at most this many times the substeps of its middling point.
#define SUBSTEP_FACTOR_LIMIT 4.0

// Takes over the Laplacian. Returns where the new points start.
static uint32_t add_points(struct lattice *lattice, struct laplacian *added, vec3 *points) {
  uint32_t first = lattice->laplacian.count;
  laplacian_append(&lattice->laplacian, added);
  uint32_t count = lattice->firsts[++lattice->object_count] = lattice->laplacian.count;
  lattice->points = reallocate(lattice->points, count, sizeof(vec3));
  lattice->normals = reallocate(lattice->normals, count, sizeof(vec3));
  memcpy(lattice->points + first, points, added->count * sizeof(vec3));
  laplacian_free(added);
  return first;
}

void lattice_add_mesh(struct lattice *lattice, const struct mesh *mesh) {
  struct laplacian added;
  laplacian_build(&added, mesh);
  uint32_t first = add_points(lattice, &added, mesh->positions);
  mesh_vertex_normals(mesh, lattice->normals + first);
}

void lattice_add_atlas(struct lattice *lattice, const struct atlas *atlas, bool correction) {
  struct laplacian added;
  atlas_laplacian(&added, atlas, correction);
  uint32_t first = add_points(lattice, &added, atlas->points);
  memcpy(lattice->normals + first, atlas->normals, cube_texel_count(atlas->side) * sizeof(vec3));
}

// What it takes to bring every point down to a stiffness.
struct burden {
  double mass, share_of_points;
};

static struct burden burden_at(const struct laplacian *laplacian, const float *pulls,
                               double stiffness) {
  struct burden burden = {0};
  for (uint32_t i = 0; i < laplacian->count; i++) {
    double extra = fmax(2 * pulls[i] / stiffness - laplacian->areas[i], 0);
    burden.mass += extra;
    burden.share_of_points += extra > 0.05 * laplacian->areas[i] ? 1.0 / laplacian->count : 0;
  }
  return burden;
}

static double choose_stiffness(const struct lattice *lattice, const float *pulls, double area) {
  double stiffness = 8 / ((double)lattice->spacing * lattice->spacing), limit = INFINITY;
  for (;; stiffness *= 1.1) {
    struct burden burden = burden_at(&lattice->laplacian, pulls, stiffness);
    if (burden.share_of_points < 0.5)
      limit = fmin(limit, stiffness * SUBSTEP_FACTOR_LIMIT * SUBSTEP_FACTOR_LIMIT);
    if (stiffness >= fmin(limit, 1e30) ||
        (burden.mass <= EXTRA_MASS_SHARE * area && burden.share_of_points <= HEAVIER_POINT_SHARE))
      return stiffness;
  }
}

// By Gershgorin's theorem no eigenvalue exceeds the largest 2 · Σ positive weights / area.
void lattice_finish(struct lattice *lattice) {
  struct laplacian *laplacian = &lattice->laplacian;
  float *pulls = allocate(laplacian->count, sizeof *pulls);
  double area = 1e-30;
  for (uint32_t i = 0; i < laplacian->count; i++) {
    for (uint32_t e = laplacian->links.starts[i]; e < laplacian->links.starts[i + 1]; e++)
      pulls[i] += fmaxf(laplacian->weights[e], 0);
    area += laplacian->areas[i];
  }
  lattice->spacing = lattice_spacing(area, laplacian->count);
  double stiffness = choose_stiffness(lattice, pulls, area);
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
