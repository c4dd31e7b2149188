#include "sim/wave/atlas.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/holes.h"
#include "sim/geometry/sphere_map.h"
#include "sim/geometry/topology.h"
#include "sim/wave/map_cache.h"

// Of the surface's area, for all holes together.
#define HOLE_SHARE_LIMIT 0.1

static bool can_be_closed(const struct mesh *mesh, struct error *error) {
  if (mesh->triangle_count > ATLAS_TRIANGLE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "the mesh has %u triangles, and an atlas takes %d",
                  mesh->triangle_count, ATLAS_TRIANGLE_LIMIT);
  struct topology topology = mesh_topology(mesh);
  if (topology.genus > 0)
    return REFUSE(error, ERROR_UNSUPPORTED, "the mesh has genus %d, and an atlas needs genus 0",
                  topology.genus);
  if (topology.parts != 1)
    return REFUSE(error, ERROR_UNSUPPORTED, "the mesh has %u parts, and an atlas needs one",
                  topology.parts);
  return topology.genus == 0 ||
         REFUSE(error, ERROR_UNSUPPORTED,
                "the mesh touches itself or has only one side, and an atlas needs a plain surface");
}

static bool point_to_mesh_method(struct error *error) {
  struct error cause = *error;
  return REFUSE(error, cause.code, "%s; use \"method\": \"mesh\", which takes any surface",
                cause.message);
}

// Free `closed` even after a failure.
static bool close_copy(struct mesh *closed, const struct mesh *mesh, struct error *error) {
  if (!can_be_closed(mesh, error))
    return false;
  mesh_copy(closed, mesh);
  double share = mesh_close_holes(closed) / mesh_area(mesh);
  return share <= HOLE_SHARE_LIMIT ||
         REFUSE(
             error, ERROR_UNSUPPORTED,
             "the mesh is open: its holes come to %.0f%% of its area, and an atlas closes %.0f%%",
             100 * share, 100 * HOLE_SHARE_LIMIT);
}

bool atlas_accepts(const struct mesh *mesh, struct error *error) {
  struct mesh closed = {0};
  bool ok = close_copy(&closed, mesh, error);
  mesh_free(&closed);
  return ok || point_to_mesh_method(error);
}

// Walks from `triangle` to the one that a ray from the centre meets. Leaving by a random side
// keeps it from going round in circles.
static uint32_t walk(const struct mesh *mesh, const uint32_t *twins, const struct precise *places,
                     uint32_t triangle, struct precise direction, double weights[3]) {
  for (uint64_t random = triangle;;) {
    const uint32_t *v = mesh->triangles[triangle];
    for (int k = 0; k < 3; k++)
      weights[k] = sphere_turn(direction, places[v[(k + 1) % 3]], places[v[(k + 2) % 3]]);
    double sum = weights[0] + weights[1] + weights[2], slack = -1e-9 * fabs(sum) - 1e-17;
    uint32_t k = random_below(&random, 3), tries = 0;
    for (; tries < 3 && weights[k] >= slack; tries++)
      k = (k + 1) % 3;
    if (tries == 3) {
      for (k = 0; k < 3; k++)
        weights[k] /= sum;
      return triangle;
    }
    triangle = twins[3 * triangle + (k + 1) % 3] / 3;
  }
}

static void place_texels(struct atlas *atlas, const struct mesh *mesh) {
  uint32_t count = cube_texel_count(atlas->side), *twins = mesh_twins(mesh);
  vec3 *normals = allocate(mesh->vertex_count, sizeof(vec3));
  mesh_vertex_normals(mesh, normals);
  atlas->points = allocate(count, sizeof(vec3));
  atlas->normals = allocate(count, sizeof(vec3));
  for (uint32_t texel = 0, triangle = 0; texel < count; texel++) {
    double weights[3];
    triangle = walk(mesh, twins, atlas->places, triangle,
                    precise_unit(cube_direction(atlas->side, texel)), weights);
    for (int k = 0; k < 3; k++) {
      uint32_t v = mesh->triangles[triangle][k];
      glm_vec3_muladds(mesh->positions[v], (float)weights[k], atlas->points[texel]);
      glm_vec3_muladds(normals[v], (float)weights[k], atlas->normals[texel]);
    }
    glm_vec3_normalize(atlas->normals[texel]);
  }
  free(normals);
  free(twins);
}

bool atlas_build(struct atlas *atlas, const struct mesh *mesh, int side, const char *state_folder,
                 struct progress *progress, struct error *error) {
  struct mesh closed = {0};
  bool ok = close_copy(&closed, mesh, error);
  *atlas = (struct atlas){side, allocate(closed.vertex_count, sizeof(struct precise))};
  if (ok && !map_cache_read(state_folder, &closed, atlas->places)) {
    ok = sphere_map_build(&closed, atlas->places, progress, error);
    if (ok)
      map_cache_write(state_folder, &closed, atlas->places);
  }
  if (ok)
    place_texels(atlas, &closed);
  mesh_free(&closed);
  return ok || (!progress_cancelled(progress) && point_to_mesh_method(error));
}

void atlas_free(struct atlas *atlas) {
  free(atlas->places);
  free(atlas->points);
  free(atlas->normals);
}

uint32_t atlas_texel_near(const struct atlas *atlas, const struct mesh *mesh,
                          const struct mesh_hit *hit) {
  struct precise direction = {0};
  for (int k = 0; k < 3; k++)
    direction =
        precise_plus(direction, hit->weights[k], atlas->places[mesh->triangles[hit->triangle][k]]);
  uint32_t texels[4];
  float weights[4];
  cube_blend(atlas->side, direction, texels, weights);
  int heaviest = 0;
  for (int k = 1; k < 4; k++)
    heaviest = weights[k] > weights[heaviest] ? k : heaviest;
  return texels[heaviest];
}
