#include "server/cli/check.h"
#include "sim/geometry/topology.h"
#include "sim/import/model.h"

bool check_model(const char *path, cJSON *result, struct error *error) {
  struct mesh mesh = {0};
  if (!model_import(path, &mesh, &(struct progress){0}, error))
    return false;
  struct topology topology = mesh_topology(&mesh);
  vec3 low, size;
  mesh_bounds(&mesh, low, size);
  glm_vec3_sub(size, low, size);
  bool textured = false;
  for (uint32_t i = 0; i < mesh.material_count; i++)
    textured |= mesh.materials[i].images[MAP_COLOR].size > 0;

  cJSON_AddStringToObject(result, "kind", "model");
  cJSON_AddNumberToObject(result, "triangles", mesh.triangle_count);
  cJSON_AddNumberToObject(result, "stored_triangles", mesh.stored_triangle_count);
  cJSON_AddNumberToObject(result, "vertices", mesh.vertex_count);
  cJSON_AddBoolToObject(result, "closed", topology.closed);
  cJSON_AddItemToObject(result, "genus",
                        topology.genus < 0 ? cJSON_CreateNull()
                                           : cJSON_CreateNumber(topology.genus));
  cJSON_AddNumberToObject(result, "parts", topology.parts);
  cJSON_AddNumberToObject(result, "holes", topology.holes);
  cJSON_AddItemToObject(result, "size", json_rounded_floats(size, 3));
  cJSON_AddBoolToObject(result, "textured", textured);
  mesh_free(&mesh);
  return true;
}
