#include "sim/picture/layer.h"

#include "sim/engine/mesh_assets.h"
#include "sim/geometry/clean.h"

// For each drawn vertex: its place in the picture, and the period of that.
static void add_places(const struct picture *picture, const struct laid_object *laid, cJSON *json) {
  uint32_t count, *drawn = mesh_drawn_corners(&laid->object->mesh, &count);
  vec3 *places = allocate(count, sizeof *places);
  for (uint32_t i = 0; i < count; i++) {
    struct laid_corner corners[3];
    picture_layout_triangle(&picture->layout, laid, drawn[i] / 3, corners);
    const struct laid_corner *own = &corners[drawn[i] % 3];
    glm_vec3_copy((vec3){own->at[0], own->at[1], own->period}, places[i]);
  }
  layer_add_array(picture->simulation, json, "places",
                  (struct array_layout){ELEMENT_F32, {count, 3}}, places);
  free(places);
  free(drawn);
}

// All of a point's vertices must rise the same way, or the mesh would crack at its creases.
static void add_directions(struct simulation *simulation, const struct mesh *mesh, cJSON *json) {
  vec3 *normals = allocate(mesh->vertex_count, sizeof *normals);
  mesh_vertex_normals(mesh, normals);
  layer_add_array(simulation, json, "directions",
                  (struct array_layout){ELEMENT_F32, {mesh->vertex_count, 3}}, normals);
  free(normals);
}

void picture_add_layer(const struct picture *picture, bool raises) {
  cJSON *layer = simulation_add_layer(picture->simulation, "picture");
  layer_add_channel(layer, "picture", picture->channel);
  cJSON_AddBoolToObject(layer, "wraps", picture->layout.wraps);
  cJSON *objects = cJSON_AddArrayToObject(layer, "objects");
  for (int i = 0; i < picture->layout.count; i++) {
    const struct laid_object *laid = &picture->layout.objects[i];
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToArray(objects, json);
    cJSON_AddStringToObject(json, "name", laid->object->name);
    if (laid->mapping == MAPPING_PANORAMA)
      cJSON_AddItemToObject(json, "eye", json_rounded_floats(laid->eye, 3));
    else
      add_places(picture, laid, json);
    if (raises && !laid->object->is_room)
      add_directions(picture->simulation, &laid->object->mesh, json);
  }
}
