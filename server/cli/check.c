#include "server/cli/check.h"

#include "server/cli/commands.h"
#include "sim/import/terrain.h"

static enum exit_status check(const struct options *options, struct error *error) {
  const char *path = options->operand;
  cJSON *result = cJSON_CreateObject();
  bool ok = is_show_file(path)      ? check_show(path, result, error)
            : is_shader_file(path)  ? check_shader(path, result, error)
            : is_terrain_file(path) ? check_terrain(path, result, error)
                                    : check_model(path, result, error);
  if (!ok) {
    cJSON_Delete(result);
    return EXIT_FAILED;
  }
  if (!options->json) // a round room has a hundred corners
    cJSON_DeleteItemFromObject(result, "layout");
  print_result(options, result);
  return EXIT_DONE;
}

const struct command check_command = {"check", "FILE",
                                      "Read a model, a terrain, a shader, a room or a show, and "
                                      "say what is in it or what is wrong with it",
                                      "fieldcast check bunny.obj --json", check};
