#include "sim/wave/layers.h"

#include "sim/geometry/clean.h"

#include <string.h>

// How the vertices of a mesh take their heights from points that are not their own. The pages need
// know nothing of cubes or copies.
struct blend {
  const vec3 *points;
  uint32_t (*triangles)[3]; // between the points
  uint32_t point_count, triangle_count;
  uint32_t (*sources)[4]; // for each vertex
  float (*weights)[4];
};

static void add_blend(struct simulation *simulation, cJSON *layer, const struct blend *blend,
                      uint32_t vertex_count) {
  cJSON *texture = cJSON_AddObjectToObject(layer, "texture");
  layer_add_array(simulation, texture, "positions",
                  (struct array_layout){ELEMENT_F32, {blend->point_count, 3}}, blend->points);
  layer_add_array(simulation, texture, "triangles",
                  (struct array_layout){ELEMENT_U32, {blend->triangle_count, 3}}, blend->triangles);
  layer_add_array(simulation, texture, "texels",
                  (struct array_layout){ELEMENT_U32, {vertex_count, 4}}, blend->sources);
  layer_add_array(simulation, texture, "weights",
                  (struct array_layout){ELEMENT_F32, {vertex_count, 4}}, blend->weights);
}

static void add_stand_in(struct simulation *simulation, cJSON *layer, const struct sheet *sheet,
                         int k) {
  const struct atlas *atlas = &sheet->atlases[k];
  const struct light_copy *copy = &sheet->copies[k];
  const struct lattice *lattice = &sheet->lattice;
  uint32_t vertex_count = simulation->objects[k]->mesh.vertex_count;
  struct blend blend = {(const vec3 *)lattice->points + lattice->firsts[k],
                        copy->mesh.triangles,
                        lattice->firsts[k + 1] - lattice->firsts[k],
                        copy->mesh.triangle_count,
                        allocate(vertex_count, sizeof *blend.sources),
                        allocate(vertex_count, sizeof *blend.weights)};
  for (uint32_t v = 0; v < vertex_count; v++) {
    if (atlas->side) {
      cube_blend(atlas->side, atlas->places[v], blend.sources[v], blend.weights[v]);
    } else {
      memcpy(blend.sources[v], copy->sources[v], sizeof *copy->sources);
      glm_vec3_copy(copy->weights[v], blend.weights[v]);
    }
  }
  if (atlas->side)
    blend.triangles = atlas_triangles(atlas, &blend.triangle_count);
  add_blend(simulation, layer, &blend, vertex_count);
  if (atlas->side)
    free(blend.triangles);
  free(blend.sources);
  free(blend.weights);
}

// Along a scan's own rough normals, a wave would tear its fine detail apart.
static void blend_normals(const struct sheet *sheet, int k, vec3 *normals, uint32_t count) {
  const struct light_copy *copy = &sheet->copies[k];
  vec3 *light = sheet->lattice.normals + sheet->lattice.firsts[k];
  for (uint32_t v = 0; v < count; v++) {
    for (int i = 0; i < 3; i++)
      glm_vec3_muladds(light[copy->sources[v][i]], copy->weights[v][i], normals[v]);
    glm_vec3_normalize(normals[v]);
  }
}

static void add_layer(struct simulation *simulation, const struct sheet *sheet, int k,
                      const struct channel *height) {
  const struct mesh *mesh = &simulation->objects[k]->mesh;
  bool lightened = light_copy_exists(&sheet->copies[k]);
  cJSON *layer = simulation_add_layer(simulation, "displace");
  cJSON_AddStringToObject(layer, "object", simulation->objects[k]->name);
  cJSON_AddNumberToObject(layer, "first", sheet->lattice.firsts[k]);
  cJSON_AddNumberToObject(layer, "width", sheet_usual_radius(sheet));
  layer_add_channel(layer, "heights", height);
  vec3 *normals = allocate(mesh->vertex_count, sizeof(vec3));
  if (lightened)
    blend_normals(sheet, k, normals, mesh->vertex_count);
  else
    mesh_vertex_normals(mesh, normals);
  layer_add_array(simulation, layer, "directions",
                  (struct array_layout){ELEMENT_F32, {mesh->vertex_count, 3}}, normals);
  free(normals);
  if (lightened || sheet->atlases[k].side)
    add_stand_in(simulation, layer, sheet, k);
}

void wave_add_layers(struct simulation *simulation, const struct sheet *sheet,
                     const struct channel *height) {
  const struct lattice *lattice = &sheet->lattice;
  vec3 *points = allocate(lattice->laplacian.count, sizeof(vec3));
  for (int k = 0; k < simulation->object_count; k++) {
    for (uint32_t i = lattice->firsts[k]; i < lattice->firsts[k + 1]; i++)
      object_point_to_world(simulation->objects[k], lattice->points[i], points[i]);
    add_layer(simulation, sheet, k, height);
  }
  simulation_add_static(simulation, "points",
                        (struct array_layout){ELEMENT_F32, {lattice->laplacian.count, 3}}, points);
  free(points);
}
