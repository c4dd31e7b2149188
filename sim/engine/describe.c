#include "sim/engine/describe.h"

#include "sim/engine/mesh_assets.h"
#include "sim/engine/picture_plan.h"

void describe_begin(struct scene *scene) {
  cJSON *message = scene->draft = json_message("scene");
  cJSON_AddNumberToObject(message, "epoch", scene->setup.epoch);
  cJSON_AddStringToObject(message, "name", scene->spec.name);
  cJSON_AddStringToObject(message, "title", scene->spec.title);
  cJSON_AddNumberToObject(message, "rate", scene->setup.rate);
  cJSON_AddItemToObject(message, "room", room_layout_to_json(&scene->setup.room));
  cJSON_AddArrayToObject(message, "tools");
  cJSON_AddArrayToObject(message, "layers");
  cJSON_AddObjectToObject(message, "statics");
}

static cJSON *describe_object(const struct object *object, struct assets *assets) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "name", object->name);
  cJSON_AddBoolToObject(json, "simulated", object->simulated);
  if (object->is_room)
    cJSON_AddTrueToObject(json, "is_room");
  cJSON_AddBoolToObject(json, "own_colors", object->own_colors);
  cJSON_AddItemToObject(json, "mesh", mesh_to_assets(&object->mesh, assets));
  return json;
}

static bool describe_channels(struct scene *scene, struct error *error) {
  struct channel *streamed[CHANNEL_LIMIT] = {0};
  uint32_t count = 0;
  for (int i = 0; i < scene->channel_count; i++)
    if (channel_is_streamed(&scene->channels[i]))
      streamed[count++] = &scene->channels[i];
  struct channel_format formats[CHANNEL_LIMIT];
  struct video_layout video;
  if (!picture_plan(streamed, count, scene->setup.rate, formats, &video, error))
    return false;
  cJSON *channels = cJSON_AddArrayToObject(scene->draft, "channels");
  for (uint32_t c = 0; c < count; c++)
    cJSON_AddItemToArray(channels, channel_format_to_json(&formats[c], &scene->draft_assets));
  if (video.region_count)
    cJSON_AddItemToObject(scene->draft, "video", video_layout_to_json(&video));
  return true;
}

bool describe_finish(struct scene *scene, struct error *error) {
  cJSON *message = scene->draft;
  cJSON *objects = cJSON_AddArrayToObject(message, "objects");
  for (int i = 0; i < scene->spec.object_count; i++) {
    progress_report(scene->setup.progress, "packing %s", scene->objects[i].name);
    cJSON_AddItemToArray(objects, describe_object(&scene->objects[i], &scene->draft_assets));
  }
  if (!describe_channels(scene, error))
    return false;
  cJSON_AddItemToObject(message, "params", scene_spec_values_to_json(&scene->spec, NULL));

  scene->draft = NULL;
  scene->manifest = manifest_create(message, &scene->draft_assets, error);
  if (scene->manifest)
    manifest_offer_whole(scene->manifest);
  return scene->manifest != NULL;
}
