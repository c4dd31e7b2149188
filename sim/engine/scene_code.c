#include "sim/engine/scene_code.h"

#include "protocol/support/log.h"
#include "protocol/support/shared.h"

#include <string.h>

static enum code_standing standing_of(struct code_guard *guard, const struct user_code *code) {
  return guard ? guard->standing(guard, code) : CODE_TRUSTED;
}

// What others have given the GPU ends first, so that it is not taken for this code's.
static void begin_watch(struct simulation *simulation, bool first_time) {
  struct code_guard *guard = simulation->scene->setup.guard;
  if (!guard)
    return;
  gpu_wait(simulation->gpu);
  simulation->code_state.watched = gpu_check(simulation->gpu, &(struct error){0});
  if (simulation->code_state.watched)
    guard->enter(guard, simulation->code, first_time);
}

void scene_code_end(struct simulation *simulation) {
  struct code_guard *guard = simulation->scene->setup.guard;
  if (!simulation->code_state.watched)
    return;
  simulation->code_state.watched = false;
  gpu_wait(simulation->gpu);
  struct error error;
  bool works = gpu_check(simulation->gpu, &error);
  guard->leave(guard);
  if (!works && error.code == ERROR_GPU) {
    guard->blame(guard, simulation->code);
    simulation->scene->code_blamed = true;
  }
}

bool scene_code_begin(struct simulation *simulation) {
  struct code_state *state = &simulation->code_state;
  if (!scene_code_runs(simulation))
    return false;
  if (state->untried || state->suspect)
    begin_watch(simulation, state->untried);
  state->untried = false;
  return true;
}

static bool take_up(struct simulation *simulation, enum code_standing standing,
                    struct error *error) {
  begin_watch(simulation, true);
  bool ok = simulation->type->code->take_up(simulation, error);
  scene_code_end(simulation);
  if (ok)
    simulation->code_state =
        (struct code_state){.runs = true, .untried = true, .suspect = standing == CODE_SUSPECT};
  return ok;
}

static int group_of(const struct simulation *simulation) {
  const struct scene *scene = simulation->scene;
  return scene->spec.simulations[simulation - scene->simulations].group;
}

bool scene_code_start(struct simulation *simulation, struct error *error) {
  if (!simulation->code)
    return true;
  enum code_standing standing = standing_of(simulation->scene->setup.guard, simulation->code);
  return standing == CODE_SET_ASIDE ||
         (take_up(simulation, standing, error) && gpu_check(simulation->gpu, error));
}

static void give_code(struct simulation *simulation, const struct user_code *code,
                      const char *values) {
  struct scene_spec *spec = &simulation->scene->spec;
  struct param_group *group = &spec->groups[group_of(simulation)];
  size_t start = user_values_offset(simulation->type->params);
  memcpy((char *)scene_spec_values(spec, group_of(simulation)) + start, values + start,
         USER_VALUES_SIZE);
  SHARED_ASSIGN(&group->code, code);
  group->table = &code->table;
  simulation->code = code;
}

static bool replace(struct simulation *simulation, const struct user_code *code, const void *values,
                    enum code_standing standing) {
  struct code_guard *guard = simulation->scene->setup.guard;
  const struct user_code *former = shared_retain(simulation->code);
  char *former_values = duplicate(simulation->params, 1, former->table.struct_size);
  struct error error;
  give_code(simulation, code, values);
  bool ok = take_up(simulation, standing, &error);
  if (!ok) {
    give_code(simulation, former, former_values);
    simulation->code_state.refused_stamp = code->stamp;
    log_error("%s. The shader goes on as it was", error.message);
    if (guard)
      guard->report(guard, &error);
  }
  free(former_values);
  shared_release(former);
  return ok;
}

bool scene_code_follow(struct simulation *simulation, const struct scene_spec *spec) {
  const struct user_code *code = spec->groups[group_of(simulation)].code;
  const struct code_state *state = &simulation->code_state;
  if (!code || (code->stamp == simulation->code->stamp && state->runs) ||
      code->stamp == state->refused_stamp)
    return false;
  enum code_standing standing = standing_of(simulation->scene->setup.guard, code);
  return standing != CODE_SET_ASIDE &&
         replace(simulation, code, scene_spec_values(spec, group_of(simulation)), standing);
}

void scene_code_blame(struct scene *scene) {
  struct code_guard *guard = scene->setup.guard;
  for (int i = 0; guard && !scene->code_blamed && i < scene->spec.simulation_count; i++) {
    const struct simulation *simulation = &scene->simulations[i];
    bool first_of_its_file = simulation->code_state.runs;
    for (int k = 0; first_of_its_file && k < i; k++)
      first_of_its_file = !scene->simulations[k].code_state.runs ||
                          scene->simulations[k].code->stamp != simulation->code->stamp;
    if (first_of_its_file)
      guard->blame(guard, simulation->code);
  }
  scene->code_blamed = true;
}

bool code_check(const struct simulation_type *type, const struct user_code *code,
                const struct gpu_device *device, struct code_guard *guard, struct error *error) {
  struct gpu gpu;
  if (standing_of(guard, code) == CODE_SET_ASIDE)
    return true;
  if (!gpu_open(&gpu, device, error))
    return false;
  if (guard)
    guard->enter(guard, code, true);
  bool ok = type->code->check(code, &gpu, error) && gpu_check(&gpu, error);
  if (guard)
    guard->leave(guard);
  gpu_close(&gpu);
  return ok;
}
