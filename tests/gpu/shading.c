#include "tests/gpu/shading.h"

#include <stdio.h>

struct scene *shading_try(const char *code, int resolution, const char *keys, struct error *error) {
  char json[4096];
  snprintf(json, sizeof json,
           JSON({"objects": {"wall": {"shape": "quad", "size": [2, 1]}},
                 "simulations": {"fx": {"type": "shader", "on": "wall", "file": "%s", "resolution": %d %s}}}),
                             scratch_file("a.fs", code, strlen(code)).text, resolution, keys);
  return test_scene_try(json, 1, error);
}

struct scene *shading_start(const char *code, int resolution, const char *keys) {
  struct error error;
  struct scene *scene = shading_try(code, resolution, keys, &error);
  assert_ok(scene);
  return scene;
}

void shading_edit(struct scene *scene, const char *code) {
  struct error error;
  struct scene_spec edited;
  scratch_file("a.fs", code, strlen(code));
  scene_spec_copy(&edited, &scene->spec);
  assert_ok(scene_spec_read_code(&edited, &edited.simulations[0], NULL, &error));
  assert_true(scene_spec_builds_alike(&edited, &scene->spec));
  scene_retune(scene, &edited);
  scene_spec_free(&edited);
}

struct texel shading_texel(struct scene *scene, int column, int row) {
  struct texel *all = test_channel(scene, "fx.picture", NULL);
  struct texel texel =
      all[row * (int)scene_find_channel(scene, "fx.picture")->format.columns + column];
  free(all);
  return texel;
}

void shading_check(struct texel found, struct texel expected, const char *file, int line) {
  static const char *const names[] = {"red", "green", "blue", "alpha"};
  for (int i = 0; i < 4; i++)
    check_between(found.value[i], expected.value[i] - 1e-4, expected.value[i] + 1e-4, names[i],
                  file, line);
}
