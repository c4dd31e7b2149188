#include "tests/unit/shape_testing.h"

#include "sim/engine/object.h"
#include "sim/geometry/groups.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/topology.h"
#include "sim/shapes/shape.h"

#include <stdio.h>

bool shape_try(const char *name, const char *const *settings, struct mesh *mesh,
               struct error *error) {
  const struct shape_type *shape = shape_type_find(name, error);
  require(shape, "%s", error->message);
  struct object_params object = {0};
  void *params = allocate(1, shape->params.struct_size);
  params_set_initial(&shape->params, params);
  for (; *settings; settings++) {
    char key[32];
    int length = (int)strcspn(*settings, "=");
    snprintf(key, sizeof key, "%.*s", length, *settings);
    const struct param *own = params_find(&shape->params, key);
    const struct param *param = own ? own : params_find(&object_table, key);
    require(param, "there is no parameter %s", key);
    cJSON *json = param_text_to_json(param, *settings + length + 1);
    require(param_read(param, own ? params : &object, json, NULL, error), "%s", error->message);
    cJSON_Delete(json);
  }
  *mesh = (struct mesh){0};
  bool ok = shape_build(shape, params, &object.size, 7, room_layout_default(), mesh, error);
  if (!ok)
    mesh_free(mesh);
  free(params);
  return ok;
}

struct mesh shape_made(const char *name, const char *const *settings) {
  struct error error;
  struct mesh mesh;
  assert_ok(shape_try(name, settings, &mesh, &error));
  return mesh;
}

static double volume_under(const struct mesh *mesh, uint32_t triangle, const vec3 apex) {
  return precise_dot(precise_between(apex, mesh->positions[mesh->triangles[triangle][0]]),
                     precise_cross(mesh, triangle)) /
         6;
}

double enclosed_volume(const struct mesh *mesh) {
  double volume = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    volume += volume_under(mesh, t, GLM_VEC3_ZERO);
  return volume;
}

void assert_extent(const struct mesh *mesh, double x, double y, double z, double tolerance) {
  vec3 low, high;
  mesh_bounds(mesh, low, high);
  assert_near(high[0] - low[0], x, tolerance);
  assert_near(high[1] - low[1], y, tolerance);
  assert_near(high[2] - low[2], z, tolerance);
}

void assert_watertight(const struct mesh *mesh, const char *name) {
  uint32_t *twins = mesh_twins(mesh), *parts = groups_create(mesh->vertex_count);
  for (uint32_t edge = 0; edge < 3 * mesh->triangle_count; edge++) {
    require(twins[edge] != NO_TWIN, "%s: edge %u is open", name, edge);
    groups_join(parts, half_edge_start(mesh, edge), half_edge_start(mesh, twins[edge]));
    vec3 face;
    precise_normal(mesh, edge / 3, face);
    require(glm_vec3_dot(face, mesh->corners[edge / 3][edge % 3].normal) > 0,
            "%s: a normal of triangle %u points inwards", name, edge / 3);
  }
  double *volumes = allocate(mesh->vertex_count, sizeof *volumes);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    uint32_t part = groups_find(parts, mesh->triangles[t][0]);
    volumes[part] += volume_under(mesh, t, mesh->positions[part]);
  }
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    require(volumes[groups_find(parts, v)] > 0, "%s: a part is inside out", name);
  free(volumes);
  free(parts);
  free(twins);
}
