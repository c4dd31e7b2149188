#include "sim/engine/model_pose.h"

#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "sim/geometry/clean.h"
#include "sim/import/model.h"
#include "sim/import/transform.h"

#define FLAT 0.02f // its thickness, as a share of its next longer side

static void turn_vector(const struct transform *turn, vec3 vector) {
  double turned[3];
  transform_point(turn, (double[]){vector[0], vector[1], vector[2]}, turned);
  glm_vec3_copy((vec3){(float)turned[0], (float)turned[1], (float)turned[2]}, vector);
}

static void turn_mesh(struct mesh *mesh, struct transform turn) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    turn_vector(&turn, mesh->positions[v]);
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++)
    turn_vector(&turn, mesh->corners[i / 3][i % 3].normal);
}

void model_turn_up(struct mesh *mesh, enum object_up up) {
  if (up != UP_AUTO)
    turn_mesh(mesh, transform_upright((int)(up - UP_X) % 3, up >= UP_MINUS_X ? -1 : 1, 1));
}

static void measure(const struct mesh *mesh, vec3 size) {
  vec3 low;
  mesh_bounds(mesh, low, size);
  glm_vec3_sub(size, low, size);
}

void model_turn_to_be_seen(struct mesh *mesh, const char *path) {
  vec3 size;
  measure(mesh, size);
  bool level = size[1] < FLAT * fminf(size[0], size[2]);
  if (level || size[0] < FLAT * fminf(size[1], size[2])) {
    struct transform side_to_front = {{{0, 0, -1, 0}, {0, 1, 0, 0}, {1, 0, 0, 0}}};
    turn_mesh(mesh, level ? transform_upright(2, -1, 1) : side_to_front);
    log_info("%s is flat, so it is turned to face the viewer; --up y leaves it as it is", path);
  } else if (!model_states_up(path) &&
             (path_has_extension(path, ".stl") || size[2] > fmaxf(size[0], size[1]))) {
    log_info("%s does not say which way is up; if it is lying down, add --up z", path);
  }
}

bool model_return_to_origin(struct mesh *mesh, const char *path, struct error *error) {
  vec3 size;
  measure(mesh, size);
  double *origin = mesh->origin, distance = hypot(hypot(origin[0], origin[1]), origin[2]);
  if (distance > MODEL_DETAIL_DISTANCE * glm_vec3_norm(size))
    log_warning("%s: it lies %.3g units from the origin, so detail is lost; give its object "
                "\"size\": %g to bring it here whole",
                path, distance, glm_vec3_max(size));
  for (int axis = 0; distance > 0 && axis < 3; axis++) {
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
      mesh->positions[v][axis] = (float)(mesh->positions[v][axis] + origin[axis]);
    origin[axis] = 0;
  }
  // Rounding may have left triangles with no area.
  if (distance > 0)
    mesh_weld(mesh);
  return mesh->triangle_count ||
         REFUSE(error, ERROR_BAD_FILE,
                "%s: nothing is left of it so far from the origin; give its object a size", path);
}
