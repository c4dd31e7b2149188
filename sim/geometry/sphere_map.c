// Relaxing a fine mesh would take thousands of sweeps, so a coarse copy is mapped conformally and
// relaxed, and the other vertices are put back level by level, as Praun and Hoppe (2003) do.
#include "sim/geometry/sphere_map.h"

#include "protocol/support/memory.h"
#include "sim/geometry/conformal.h"
#include "sim/geometry/sphere_relax.h"

enum { CONFORMAL_VERTICES = 500, MOVES_PER_LEVEL = 60000, FEWEST_SWEEPS = 3, FINAL_SWEEPS = 8 };

bool sphere_map_is_sound(const struct mesh *mesh, const struct precise *places) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    if (!(fabs(precise_length(places[v]) - 1) < 1e-9))
      return false;
  double covered = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    struct precise a = places[v[0]], b = places[v[1]], c = places[v[2]];
    double turn = sphere_turn(a, b, c);
    if (!(turn > 1e-15))
      return false;
    covered += 2 * atan2(turn, 1 + precise_dot(a, b) + precise_dot(b, c) + precise_dot(c, a));
  }
  return fabs(covered - 4 * M_PI) < 1;
}

static bool map_tetrahedron(const struct mesh *mesh, struct precise *places) {
  static const struct precise corners[] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
  for (int side = -1; side <= 1; side += 2) {
    for (int v = 0; v < 4; v++)
      places[v] = precise_scaled(corners[v], side / sqrt(3));
    if (sphere_map_is_sound(mesh, places))
      return true;
  }
  return false;
}

// Along a limb a conformal map shrinks exponentially, and can go further than relaxing would undo.
static bool starves_a_limb(const struct level *level, const struct precise *places) {
  for (uint32_t t = 0; t < level->mesh.triangle_count; t++) {
    const uint32_t *v = level->mesh.triangles[t];
    double covered = sphere_turn(places[v[0]], places[v[1]], places[v[2]]) / (8 * M_PI);
    if (covered < 1e-6 * level->shares[t])
      return true;
  }
  return false;
}

// The first level, from CONFORMAL_VERTICES down, whose conformal map will do. NULL if none.
static const struct level *map_coarsely(struct level *level, struct precise *places) {
  for (; level; level = level_coarsen(level)) {
    const struct mesh *mesh = &level->mesh;
    if (mesh->vertex_count == 4)
      return map_tetrahedron(mesh, places) ? level : NULL;
    if (mesh->vertex_count <= CONFORMAL_VERTICES && conformal_map(mesh, places) &&
        sphere_map_is_sound(mesh, places) && !starves_a_limb(level, places))
      return level;
  }
  return NULL;
}

static int sweeps_for(const struct level *level, uint32_t finest_count) {
  uint32_t moves = SMALLER(MOVES_PER_LEVEL, 12 * finest_count);
  uint32_t fewest = level->finer ? FEWEST_SWEEPS : FINAL_SWEEPS;
  return (int)CLAMPED(moves / level->mesh.vertex_count, fewest, 200);
}

bool sphere_map_build(const struct mesh *mesh, struct precise *places, struct progress *progress,
                      struct error *error) {
  struct level *finest = level_create(mesh);
  const struct level *level = map_coarsely(finest, places);
  bool ok = level;
  for (; ok && level && !progress_cancelled(progress); level = level->finer) {
    progress_report(progress, "mapping onto a sphere: %u of %u vertices", level->mesh.vertex_count,
                    mesh->vertex_count);
    sphere_relax(level, places, sweeps_for(level, mesh->vertex_count));
    ok = !level->finer || sphere_refine(level->finer, places);
  }
  level_free(finest);
  if (progress_cancelled(progress))
    return REFUSE(error, ERROR_UNAVAILABLE, "the load was called off");
  return (ok && sphere_map_is_sound(mesh, places)) ||
         REFUSE(error, ERROR_UNSUPPORTED, "the mesh cannot be laid on a sphere without folds");
}
