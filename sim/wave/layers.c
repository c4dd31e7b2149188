#include "sim/wave/layers.h"

#include "sim/geometry/clean.h"

// The pages are told which texels each vertex blends, and need know nothing of cubes.
static void add_texture(struct simulation *simulation, cJSON *layer, const struct atlas *atlas,
                        uint32_t vertex_count) {
  uint32_t(*texels)[4] = allocate(vertex_count, sizeof *texels), triangle_count;
  float(*weights)[4] = allocate(vertex_count, sizeof *weights);
  for (uint32_t v = 0; v < vertex_count; v++)
    cube_blend(atlas->side, atlas->places[v], texels[v], weights[v]);
  uint32_t(*triangles)[3] = atlas_triangles(atlas, &triangle_count);
  cJSON *texture = cJSON_AddObjectToObject(layer, "texture");
  layer_add_array(simulation, texture, "positions",
                  (struct array_layout){ELEMENT_F32, {cube_texel_count(atlas->side), 3}},
                  atlas->points);
  layer_add_array(simulation, texture, "triangles",
                  (struct array_layout){ELEMENT_U32, {triangle_count, 3}}, triangles);
  layer_add_array(simulation, texture, "texels",
                  (struct array_layout){ELEMENT_U32, {vertex_count, 4}}, texels);
  layer_add_array(simulation, texture, "weights",
                  (struct array_layout){ELEMENT_F32, {vertex_count, 4}}, weights);
  free(texels);
  free(weights);
  free(triangles);
}

static void add_layer(struct simulation *simulation, const struct sheet *sheet, int k,
                      const struct channel *height) {
  const struct mesh *mesh = &simulation->objects[k]->mesh;
  cJSON *layer = simulation_add_layer(simulation, "displace");
  cJSON_AddStringToObject(layer, "object", simulation->objects[k]->name);
  cJSON_AddNumberToObject(layer, "first", sheet->lattice.firsts[k]);
  cJSON_AddNumberToObject(layer, "width", sheet_usual_radius(sheet));
  layer_add_channel(layer, "heights", height);
  vec3 *normals = allocate(mesh->vertex_count, sizeof(vec3));
  mesh_vertex_normals(mesh, normals);
  layer_add_array(simulation, layer, "directions",
                  (struct array_layout){ELEMENT_F32, {mesh->vertex_count, 3}}, normals);
  free(normals);
  if (sheet->atlases[k].side)
    add_texture(simulation, layer, &sheet->atlases[k], mesh->vertex_count);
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
