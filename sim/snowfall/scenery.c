#include "sim/snowfall/scenery.h"

#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/groups.h"
#include "sim/geometry/topology.h"

// Snow falls inside a room, so of its surfaces only the floor is in the way.
static bool meets_snow(const struct object *object, uint32_t triangle) {
  return !object->is_room || object->mesh.corners[triangle][0].normal[1] > 0.5f;
}

static void add_object(struct scenery *scenery, const struct object *object, bool takes_snow) {
  struct mesh *mesh = &scenery->mesh;
  uint32_t first = mesh->vertex_count;
  for (uint32_t i = 0; i < object->mesh.vertex_count; i++) {
    vec3 point;
    object_point_to_world(object, object->mesh.positions[i], point);
    mesh_add_vertex(mesh, point);
  }
  scenery->faces = reallocate(scenery->faces, mesh->triangle_count + object->mesh.triangle_count,
                              sizeof *scenery->faces);
  for (uint32_t t = 0; t < object->mesh.triangle_count; t++) {
    const uint32_t *v = object->mesh.triangles[t];
    if (!meets_snow(object, t))
      continue;
    scenery->faces[mesh_add_triangle(mesh, first + v[0], first + v[1], first + v[2])] =
        (struct scenery_face){(uint8_t)object->index, takes_snow};
  }
}

static void find_solids(struct scenery *scenery) {
  uint32_t count = scenery->mesh.triangle_count;
  mesh_orient(&scenery->mesh);
  uint32_t *twins = mesh_twins(&scenery->mesh), *parts = groups_create(count);
  bool *open = allocate(count, sizeof *open);
  for (uint32_t edge = 0; edge < 3 * count; edge++)
    if (twins[edge] != NO_TWIN)
      groups_join(parts, edge / 3, twins[edge] / 3);
  for (uint32_t edge = 0; edge < 3 * count; edge++)
    open[groups_find(parts, edge / 3)] |= twins[edge] == NO_TWIN;
  for (uint32_t t = 0; t < count; t++)
    scenery->faces[t].solid = !open[groups_find(parts, t)];
  free(open);
  free(parts);
  free(twins);
}

enum role_in_snow { IGNORED, SHELTERS, TAKES_SNOW };

static bool assign_roles(const struct simulation *simulation, enum role_in_snow *roles,
                         struct error *error) {
  const struct scene *scene = simulation->scene;
  for (int i = 0; i < scene->spec.object_count; i++)
    if (scene->objects[i].params->visible)
      roles[i] = simulation->object_count ? SHELTERS : TAKES_SNOW;
  for (int k = 0; k < simulation->object_count; k++) {
    if (object_is_animated(simulation->objects[k]))
      return REFUSE(error, ERROR_BAD_VALUE,
                    "snow cannot lie on %s, which moves; take away its spin, orbit and sway",
                    simulation->objects[k]->name);
    roles[simulation->objects[k]->index] = TAKES_SNOW;
  }
  uint64_t triangles = 0;
  for (int i = 0; i < scene->spec.object_count; i++) {
    if (roles[i] && object_is_animated(&scene->objects[i])) {
      log_warning("%s: %s moves, so snow falls through it", simulation->name,
                  scene->objects[i].name);
      roles[i] = IGNORED;
    }
    triangles += roles[i] ? scene->objects[i].mesh.triangle_count : 0;
  }
  return triangles <= MESH_TRIANGLE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE, "the objects have %.0f triangles, and the limit is %d",
                (double)triangles, MESH_TRIANGLE_LIMIT);
}

bool scenery_gather(struct scenery *scenery, const struct simulation *simulation,
                    struct error *error) {
  struct scene *scene = simulation->scene;
  enum role_in_snow roles[OBJECT_LIMIT] = {0};
  if (!assign_roles(simulation, roles, error))
    return false;
  for (int i = 0; i < scene->spec.object_count; i++) {
    if (roles[i] == TAKES_SNOW) {
      add_object(scenery, &scene->objects[i], true);
      scene->objects[i].simulated = true;
    }
  }
  if (!scenery->mesh.triangle_count)
    return REFUSE(error, ERROR_MISSING_FIELD,
                  "snow needs a visible, still object to lie on, or the floor of a room");
  mesh_bounds(&scenery->mesh, scenery->low, scenery->high);
  for (int i = 0; i < scene->spec.object_count; i++)
    if (roles[i] == SHELTERS)
      add_object(scenery, &scene->objects[i], false);

  vec3 low, high;
  mesh_bounds(&scenery->mesh, low, high);
  float margin = 0.01f * glm_vec3_distance(low, high) + 1e-5f * fabsf(high[1]);
  scenery->bottom = low[1] - margin;
  scenery->top = high[1] + margin;
  find_solids(scenery);
  bvh_build(&scenery->bvh, &scenery->mesh);
  return true;
}

void scenery_free(struct scenery *scenery) {
  bvh_free(&scenery->bvh);
  mesh_free(&scenery->mesh);
  free(scenery->faces);
  *scenery = (struct scenery){0};
}
