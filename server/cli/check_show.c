#include "server/cli/check.h"
#include "server/cli/check_room.h"
#include "server/show/room/mpcdi.h"
#include "server/show/room/room_reader.h"
#include "server/show/show.h"
#include "sim/engine/object.h"

static bool is_warp_file(const char *path) {
  return path_has_extension(path, ".data") || path_has_extension(path, ".pfm");
}

bool is_show_file(const char *path) {
  return path_has_extension(path, ".json") || path_has_extension(path, ".jsonc") ||
         is_warp_file(path) || is_mpcdi_file(path);
}

// Reads every model and terrain that the show names, since a broken one would otherwise show only
// on the night.
static bool check_show_models(const struct scene_spec *spec, struct error *error) {
  for (int i = 0; i < spec->object_count; i++) {
    const struct object_params *params = scene_spec_values(spec, spec->objects[i].group);
    cJSON *unused = cJSON_CreateObject();
    bool ok = (!params->model[0] || check_model(params->model, unused, error)) &&
              (!params->terrain[0] || check_terrain(params->terrain, unused, error));
    cJSON_Delete(unused);
    if (!ok)
      return REFUSE_IN(error, "scene %s: object %s", spec->name,
                       spec->groups[spec->objects[i].group].name);
  }
  return true;
}

static bool check_show_shaders(const struct scene_spec *spec, struct error *error) {
  for (int i = 0; i < spec->simulation_count; i++) {
    const struct user_code *code = spec->groups[spec->simulations[i].group].code;
    if (code && !check_code(spec->simulations[i].type, code, error))
      return false;
  }
  return true;
}

static bool check_scenes_and_room(const struct json_document *document, cJSON *result,
                                  struct error *error) {
  struct show show;
  if (!show_read(&show, document, false, error))
    return false;
  cJSON_AddStringToObject(result, "kind", "show");
  cJSON_AddStringToObject(result, "start", show.scenes[show.start].spec.name);
  cJSON *scenes = cJSON_AddArrayToObject(result, "scenes");
  bool ok = true;
  for (int i = 0; ok && i < show.scene_count; i++) {
    cJSON_AddItemToArray(scenes, cJSON_CreateString(show.scenes[i].spec.name));
    ok = check_show_models(&show.scenes[i].spec, error) &&
         check_show_shaders(&show.scenes[i].spec, error);
  }
  ok = ok && check_room(&show.room, result, error);
  show_free(&show);
  return ok;
}

bool check_show(const char *path, cJSON *result, struct error *error) {
  struct json_document document;
  if (is_warp_file(path))
    return check_warp_mesh(path, result, error);
  if (is_mpcdi_file(path))
    return check_room_file(path, result, error);
  if (!file_read_json(path, &document, error))
    return false;
  bool ok = is_room(document.root) ? check_room_file(path, result, error)
                                   : check_scenes_and_room(&document, result, error);
  json_free(&document);
  return ok;
}
