#include "server/cli/check.h"

#include "protocol/support/shared.h"
#include "sim/engine/scene_code.h"
#include "sim/isf/file.h"

#include <string.h>

bool is_shader_file(const char *path) {
  static const char *const extensions[] = {".fs", ".frag", ".glsl", ".isf", ".fsh", ".comp"};
  for (size_t i = 0; i < COUNT_OF(extensions); i++)
    if (path_has_extension(path, extensions[i]))
      return true;
  return false;
}

static cJSON *describe_input(const struct isf_input *input, const struct param *param) {
  cJSON *json = cJSON_CreateObject(), *row = param ? param_describe(param) : NULL;
  cJSON_AddStringToObject(json, "name", input->name);
  cJSON_AddStringToObject(json, "type", isf_type_name(input->type));
  if (param && strcmp(param->name, input->name) != 0)
    cJSON_AddStringToObject(json, "parameter", param->name);
  static const char *const keys[] = {"label", "default", "min", "max", "numbers", "choices"};
  for (size_t i = 0; i < COUNT_OF(keys); i++)
    if (json_get(row, keys[i]) && !cJSON_IsNull(json_get(row, keys[i])))
      cJSON_AddItemToObject(json, keys[i], cJSON_DetachItemFromObject(row, keys[i]));
  if (input->type <= ISF_BOOL)
    json_put(json, "default", cJSON_CreateBool(input->initial[0] > 0));
  cJSON_Delete(row);
  return json;
}

static cJSON *describe_pass(const struct isf_header *header, const struct isf_pass *pass) {
  const struct isf_buffer *buffer = pass->buffer < 0 ? NULL : &header->buffers[pass->buffer];
  cJSON *json = cJSON_CreateObject();
  json_put(json, "target", buffer ? cJSON_CreateString(buffer->name) : cJSON_CreateNull());
  cJSON_AddBoolToObject(json, "persistent", buffer && buffer->persistent);
  cJSON_AddBoolToObject(json, "float", buffer && buffer->is_float);
  static const char *const sides[] = {"width", "height"};
  for (size_t i = 0; i < COUNT_OF(sides); i++)
    if (isf_get(pass->json, sides[i]))
      json_put(json, sides[i], cJSON_Duplicate(isf_get(pass->json, sides[i]), false));
  return json;
}

static void describe(const struct isf_file *file, const char *kind, cJSON *result) {
  const struct isf_header *header = &file->header;
  const char *description = cJSON_GetStringValue(isf_get(header->document.root, "DESCRIPTION"));
  cJSON_AddStringToObject(result, "kind", kind);
  if (description && *description)
    cJSON_AddStringToObject(result, "description", description);
  if (file->vertex.text.data)
    cJSON_AddStringToObject(result, "vertex_shader", file->vertex.path);
  cJSON *inputs = cJSON_AddArrayToObject(result, "inputs"),
        *passes = cJSON_AddArrayToObject(result, "passes"),
        *imported = cJSON_AddArrayToObject(result, "imported");
  for (int i = 0; i < header->input_count; i++)
    cJSON_AddItemToArray(inputs, describe_input(&header->inputs[i], file->params[i]));
  for (int i = 0; i < header->pass_count; i++)
    cJSON_AddItemToArray(passes, describe_pass(header, &header->passes[i]));
  for (int i = 0; i < header->import_count; i++)
    cJSON_AddItemToArray(imported, cJSON_CreateString(header->imports[i].path));
}

bool check_code(const struct simulation_type *type, const struct user_code *code,
                struct error *error) {
  static struct gpu_device device;
  return (device.display || gpu_device_open(&device, NULL, error)) &&
         code_check(type, code, &device, NULL, error);
}

bool check_shader(const char *path, cJSON *result, struct error *error) {
  const struct simulation_type *type =
      simulation_type_find(path_has_extension(path, ".comp") ? "compute" : "shader", error);
  const struct user_code *code =
      type->code->read(&(struct user_code_request){path, type->params}, error);
  bool ok = code && check_code(type, code, error);
  if (ok)
    describe(isf_file_of(code), type->name, result);
  shared_release(code);
  return ok;
}
