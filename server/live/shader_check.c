#include "server/live/shader_check.h"

#include "protocol/support/shared.h"

#include <string.h>

static const struct checked_shader *find(const struct checked_shader *shaders, size_t count,
                                         const struct checked_shader *wanted) {
  for (size_t i = 0; i < count; i++)
    if (shaders[i].type == wanted->type && shaders[i].code->stamp == wanted->code->stamp &&
        !strcmp(shaders[i].code->path, wanted->code->path))
      return &shaders[i];
  return NULL;
}

static void forget(struct shader_check *check) {
  for (size_t i = 0; i < check->count; i++)
    shared_release(check->shaders[i].code);
  free(check->shaders);
}

// What is known of a shader is kept.
static void list_shaders(struct shader_check *check, const struct show *show) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(!check->busy);
  struct checked_shader *shaders = NULL;
  size_t count = 0, capacity = 0;
  for (int s = 0; s < show->scene_count; s++) {
    const struct scene_spec *spec = &show->scenes[s].spec;
    for (int i = 0; i < spec->simulation_count; i++) {
      struct checked_shader shader = {spec->simulations[i].type,
                                      spec->groups[spec->simulations[i].group].code};
      if (!shader.code || find(shaders, count, &shader))
        continue;
      const struct checked_shader *known = find(check->shaders, check->count, &shader);
      shaders = reserve(shaders, &capacity, count + 1, sizeof shader);
      shaders[count] = known ? *known : shader;
      shared_retain(shaders[count++].code);
    }
  }
  forget(check);
  check->shaders = shaders;
  check->count = count;
}

void shader_check_skip(struct shader_check *check, const struct show *show) {
  list_shaders(check, show);
  for (size_t i = 0; i < check->count; i++)
    check->shaders[i].tried = true;
}

static void compile_untried(void *context) {
  struct shader_check *check = context;
  for (size_t i = 0; i < check->count; i++) {
    struct checked_shader *shader = &check->shaders[i];
    if (!shader->tried &&
        code_check(shader->type, shader->code, check->device, check->guard, &shader->outcome))
      shader->outcome.code = ERROR_NONE;
    shader->tried = true;
  }
  check->done = true;
}

enum shader_verdict shader_check_show(struct shader_check *check, const struct show *show,
                                      struct error *error) {
  if (check->busy)
    return SHADERS_UNDER_WAY;
  list_shaders(check, show);
  for (size_t i = 0; i < check->count; i++) {
    struct checked_shader *shader = &check->shaders[i];
    if (!shader->tried) {
      check->busy = true;
      check->done = false;
      check->thread = thread_start(THREAD_LOAD, compile_untried, check);
      return SHADERS_UNDER_WAY;
    }
    if (shader->outcome.code != ERROR_NONE) {
      *error = shader->outcome;
      shader->tried = error->code != ERROR_GPU; // the device's own failure may pass
      return SHADERS_BAD;
    }
  }
  return SHADERS_GOOD;
}

bool shader_check_ended(struct shader_check *check) {
  if (!check->busy || !check->done)
    return false;
  pthread_join(check->thread, NULL);
  check->busy = false;
  return true;
}

void shader_check_free(struct shader_check *check) {
  if (check->busy)
    pthread_join(check->thread, NULL);
  forget(check);
}
