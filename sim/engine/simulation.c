#include "sim/engine/simulation.h"

#include "protocol/support/choices.h"
#include "sim/engine/scene.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

const struct simulation_type *simulation_type_find(const char *name, struct error *error) {
  struct choices choices = {.given = name};
  for (const struct simulation_type *const *type = simulation_types; *type; type++) {
    if (!strcmp((*type)->name, name))
      return *type;
    choices_add(&choices, (*type)->name);
  }
  choices_explain(&choices, "simulation type", error);
  return NULL;
}

struct channel *simulation_add_channel(struct simulation *simulation, const char *name,
                                       struct channel channel) {
  snprintf(channel.format.name, sizeof channel.format.name, "%s.%s", simulation->name, name);
  channel.owner = simulation;
  return scene_add_channel(simulation->scene, channel);
}

void simulation_add_static(struct simulation *simulation, const char *name,
                           struct array_layout layout, const void *data) {
  char key[2 * NAME_CAPACITY];
  snprintf(key, sizeof key, "%s.%s", simulation->name, name);
  layer_add_array(simulation, json_get(simulation->scene->draft, "statics"), key, layout, data);
}

cJSON *simulation_add_layer(struct simulation *simulation, const char *draw) {
  cJSON *layer = cJSON_CreateObject();
  cJSON_AddStringToObject(layer, "draw", draw);
  cJSON_AddStringToObject(layer, "params", simulation->name);
  cJSON_AddItemToArray(json_get(simulation->scene->draft, "layers"), layer);
  return layer;
}

void layer_add_channel(cJSON *layer, const char *key, const struct channel *channel) {
  assert(channel_is_streamed(channel));
  cJSON_AddStringToObject(layer, key, channel->format.name);
}

void layer_add_array(struct simulation *simulation, cJSON *layer, const char *key,
                     struct array_layout layout, const void *data) {
  cJSON_AddItemToObject(layer, key,
                        assets_add_array(&simulation->scene->draft_assets, layout, data));
}

void simulation_add_tool(struct simulation *simulation, const char *tool) {
  cJSON *tools = json_get(simulation->scene->draft, "tools");
  for (const cJSON *offered = tools->child; offered; offered = offered->next)
    if (!strcmp(offered->valuestring, tool))
      return;
  cJSON_AddItemToArray(tools, cJSON_CreateString(tool));
}

const struct visitors *simulation_visitors(const struct simulation *simulation, double strength) {
  static const struct visitors nobody;
  return strength > 0 ? &simulation->scene->visitors : &nobody;
}

struct touch simulation_nearest(const struct simulation *simulation, const vec3 point,
                                float reach) {
  struct touch touch = {.hit.distance = reach};
  for (int i = 0; i < simulation->object_count; i++) {
    vec3 local;
    struct mesh_hit hit;
    object_point_to_local(simulation->objects[i], point, local);
    if (bvh_nearest(&simulation->objects[i]->bvh, local, touch.hit.distance, &hit))
      touch = (struct touch){NULL, simulation->objects[i], hit};
  }
  if (touch.object)
    object_point_to_world(touch.object, touch.hit.point, touch.point);
  return touch;
}
