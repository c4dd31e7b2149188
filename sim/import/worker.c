#include "sim/import/worker.h"

#include "protocol/support/memory.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/precise.h"
#include "sim/import/assimp_read.h"
#include "sim/import/flatten.h"
#include "sim/import/reply.h"

#include <assimp/cimport.h>
#include <string.h>

#define CREASE_DEGREES 50
#define LEAST_SIZE 1e-12
#define FAR_FROM_ORIGIN 100 // sizes; a float's steps are then ten times the weld's tolerance

// The mean cosine between a file's normals and its faces. Random ones score 0.5, and those of a
// cube shaded smooth 0.58.
#define LEAST_AGREEMENT 0.55

// Makes a triangle's normals unit length and turns them to its front. Returns their mean cosine
// with the face, or 0 if one is missing or they point to both sides.
static float settle_normals(const struct mesh *mesh, uint32_t triangle, vec3 normals[3]) {
  vec3 face, cosines;
  precise_normal(mesh, triangle, face);
  for (int k = 0; k < 3; k++) {
    glm_vec3_normalize_to(mesh->corners[triangle][k].normal, normals[k]);
    cosines[k] = glm_vec3_dot(normals[k], face);
  }
  bool backwards = glm_vec3_max(cosines) < 0;
  for (int k = 0; backwards && k < 3; k++)
    glm_vec3_negate(normals[k]);
  return backwards || glm_vec3_min(cosines) > 0 ? fabsf(cosines[0] + cosines[1] + cosines[2]) / 3
                                                : 0;
}

static void complete_normals(struct mesh *mesh) {
  vec3(*given)[3] = allocate(mesh->triangle_count, sizeof *given);
  bool *usable = allocate(mesh->triangle_count, sizeof *usable);
  double agreement = 0;
  uint32_t given_count = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    float cosine = settle_normals(mesh, t, given[t]);
    usable[t] = cosine > 0;
    agreement += cosine;
    given_count += glm_vec3_norm2(given[t][0]) > 0;
  }
  mesh_make_normals(mesh, CREASE_DEGREES);
  bool trusted = agreement >= LEAST_AGREEMENT * given_count;
  for (uint32_t t = 0; trusted && t < mesh->triangle_count; t++)
    for (int k = 0; usable[t] && k < 3; k++)
      glm_vec3_copy(given[t][k], mesh->corners[t][k].normal);
  free(usable);
  free(given);
}

static bool check_size(const char *path, const struct mesh *mesh, struct error *error) {
  if (!mesh->triangle_count)
    return REFUSE(error, ERROR_BAD_FILE, "%s: it has no surface: none of its %u triangles has area",
                  path, mesh->stored_triangle_count);
  vec3 low, high;
  mesh_bounds(mesh, low, high);
  double size = precise_length(precise_between(low, high));
  if (size < LEAST_SIZE)
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is only %g units across; the least is %g", path,
                  size, LEAST_SIZE);
  return true;
}

static bool read_with_assimp(struct model_file *input, struct mesh *mesh, struct error *error) {
  const struct aiScene *scene = NULL;
  bool ok = input->format->prepare(input, error) && assimp_read(input, &scene, error) &&
            flatten_scene(input, scene, mesh, error);
  aiReleaseImport(scene);
  return ok;
}

// `rounded` says whether the coordinates were floats before the origin was taken from them.
static bool read_from(const char *path, const double origin[3], struct mesh *mesh, bool *rounded,
                      struct error *error) {
  struct model_file input;
  bool ok = model_file_load(&input, path, origin, error) &&
            (input.format->read ? input.format->read : read_with_assimp)(&input, mesh, error);
  *rounded = ok && !input.format->read && !input.prepared_from_origin;
  memcpy(mesh->origin, origin, sizeof mesh->origin);
  model_file_free(&input);
  return ok;
}

// Floats cannot hold a small thing far away, so that is read again, from its own middle.
static bool read_triangles(const char *path, struct mesh *mesh, struct error *error) {
  bool rounded;
  if (!read_from(path, (double[3]){0}, mesh, &rounded, error))
    return false;
  vec3 box[2], middle;
  glm_aabb_invalidate(box);
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
    glm_vec3_minv(box[0], mesh->positions[mesh->triangles[i / 3][i % 3]], box[0]);
    glm_vec3_maxv(box[1], mesh->positions[mesh->triangles[i / 3][i % 3]], box[1]);
  }
  glm_aabb_center(box, middle);
  double size = precise_length(precise_between(box[0], box[1])), distance = glm_vec3_norm(middle);
  if (distance <= FAR_FROM_ORIGIN * size)
    return true;
  if (rounded && distance > MODEL_DETAIL_DISTANCE * size)
    reply_warning("it lies %.3g units from the origin and is %.3g across, so detail may be lost; "
                  "export it nearer the origin",
                  distance, size);
  mesh_free(mesh);
  reply_stop_warnings(); // they would all be repeats
  return read_from(path, (double[]){middle[0], middle[1], middle[2]}, mesh, &rounded, error);
}

static bool clean(const char *path, struct mesh *mesh, struct error *error) {
  mesh->stored_triangle_count = mesh->triangle_count;
  reply_activity("welding");
  mesh_weld(mesh);
  if (!check_size(path, mesh, error))
    return false;
  reply_activity("making normals");
  mesh_orient(mesh);
  complete_normals(mesh);
  return true;
}

void worker_run(const char *path) {
  struct mesh mesh = {0};
  struct error error;
  if (read_triangles(path, &mesh, &error) && clean(path, &mesh, &error))
    reply_mesh(&mesh);
  else
    reply_error(&error);
  mesh_free(&mesh);
}
