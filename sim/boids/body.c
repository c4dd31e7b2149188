#include "sim/boids/body.h"

#include "protocol/support/choices.h"
#include "sim/engine/scene.h"
#include "sim/geometry/simplify.h"
#include "sim/shapes/shape.h"

#include <string.h>

static void copy_turned(const struct object *object, struct mesh *mesh) {
  mesh_copy(mesh, &object->mesh);
  float *turn = (float *)object->orientation;
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    glm_quat_rotatev(turn, mesh->positions[i], mesh->positions[i]);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      glm_quat_rotatev(turn, mesh->corners[t][k].normal, mesh->corners[t][k].normal);
}

static bool find_mesh(const struct simulation *simulation, const char *name, struct mesh *mesh,
                      bool *own_colors, struct error *error) {
  static const char *const shapes[] = {"fish", "bird"};
  const struct scene *scene = simulation->scene;
  struct choices choices = {.given = name};
  for (const struct object *object = scene->objects;
       object < scene->objects + scene->spec.object_count; object++) {
    choices_add(&choices, object->name);
    if (!strcmp(object->name, name)) {
      copy_turned(object, mesh);
      *own_colors = object->own_colors;
      return true;
    }
  }
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    choices_add(&choices, shapes[i]);
    if (!strcmp(shapes[i], name))
      return shape_build(shape_type_find(name, error), NULL, &(struct param_vector){0}, 0, NULL,
                         mesh, error);
  }
  choices_explain(&choices, "body", error);
  return false;
}

bool body_build(const struct simulation *simulation, const char *name, uint32_t triangle_limit,
                struct mesh *mesh, bool *own_colors, struct error *error) {
  *own_colors = false;
  if (!find_mesh(simulation, name, mesh, own_colors, error))
    return false;
  mesh_fit(mesh, 1);
  mesh_simplify(mesh, triangle_limit);
  return mesh->triangle_count ||
         REFUSE(error, ERROR_BAD_VALUE,
                "nothing is left of the body %s at %u triangles; raise triangles", name,
                triangle_limit);
}
