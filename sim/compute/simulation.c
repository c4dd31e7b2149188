// A user's compute shader, over particles or over the points of meshes.
#include "sim/compute/compute.h"
#include "sim/engine/scene.h"
#include "sim/geometry/refine.h"
#include "sim/import/image.h"

#define COLOR_STEP 0x1p-7
#define THINNEST_BOX 0.001f // metres
enum { VIEW_SIDE = 1024 };

static bool check(const struct user_code *code, struct gpu *gpu, struct error *error) {
  struct compute_program program;
  return compute_program_build(&program, code, gpu, error);
}

static bool shape(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  for (int k = 0; params->spacing > 0 && k < simulation->object_count; k++) {
    struct mesh *mesh = &simulation->objects[k]->mesh;
    // Halving leaves edges between half of the limit and the whole.
    if (8 * mesh_area(mesh) > MESH_TRIANGLE_LIMIT * params->spacing * params->spacing)
      return REFUSE(error, ERROR_TOO_LARGE,
                    "spacing: object %s would have more than %d triangles; raise it",
                    simulation->objects[k]->name, MESH_TRIANGLE_LIMIT);
    mesh_refine(mesh, (float)params->spacing, MESH_TRIANGLE_LIMIT);
    mesh_sort_vertices(mesh);
  }
  return true;
}

static void find_box(const struct simulation *simulation, vec3 low, vec3 high) {
  const struct compute_params *params = simulation->params;
  const struct room_layout *room = &simulation->scene->setup.room;
  if (simulation->object_count)
    objects_bounds(simulation->objects, simulation->object_count, low, high);
  for (int axis = 0; axis < 3; axis++) {
    if (params->bounds.count) {
      low[axis] = (float)(params->position.value[axis] - params->bounds.value[axis] / 2);
      high[axis] = (float)(params->position.value[axis] + params->bounds.value[axis] / 2);
    } else if (!simulation->object_count) {
      low[axis] = axis == 1 ? 0 : (float)room->low[axis / 2];
      high[axis] = low[axis] + (float)room->size[axis];
    }
    high[axis] = fmaxf(high[axis], low[axis] + THINNEST_BOX);
  }
}

static bool open_image(struct simulation *simulation, const char *name, const char *value,
                       struct error *error) {
  struct compute *compute = simulation->state;
  struct picture_target target = {&compute->layout};
  if (compute->layout.count)
    image_size(compute->layout.aspect, VIEW_SIDE, &target.columns, &target.rows);
  compute->images[compute->image_count] = picture_input_open_onto(simulation, target, value, error);
  return compute->images[compute->image_count++] || REFUSE_IN(error, "%s", name);
}

static bool open_images(struct simulation *simulation, struct error *error) {
  const struct isf_file *file = isf_file_of(simulation->code);
  const struct isf_header *header = &file->header;
  bool ok = true;
  for (int i = 0; ok && i < header->input_count; i++)
    if (header->inputs[i].type == ISF_IMAGE)
      ok = open_image(simulation, header->inputs[i].name,
                      isf_input_image(file, i, simulation->params), error);
  for (int i = 0; ok && i < header->import_count; i++)
    ok = open_image(simulation, header->imports[i].name, file->import_paths[i], error);
  return ok;
}

static struct channel *add_vectors(struct simulation *simulation, const char *name,
                                   enum binding binding, double step) {
  struct compute *compute = simulation->state;
  compute->buffers[binding] = gpu_buffer(simulation->gpu, compute->count * sizeof(vec4), NULL);
  return simulation_add_channel(
      simulation, name,
      (struct channel){.format = {.columns = compute->count, .components = 4, .step = step},
                       .buffer = compute->buffers[binding]});
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  compute->needs = compute_code_needs(simulation->code);
  compute->kind = compute->needs.particles ? &compute_particles : &compute_points;
  imprint_list_init(&compute->imprints, simulation->gpu);
  find_box(simulation, compute->low, compute->high);
  if (!compute->kind->create(simulation, error) || !open_images(simulation, error))
    return false;
  compute->states = add_vectors(simulation, "state", BIND_STATES, 0);
  compute->buffers[BIND_NEXT_STATES] =
      gpu_buffer(simulation->gpu, compute->count * sizeof(vec4), NULL);
  bool shows_colors = !compute->needs.particles || params->draw == COMPUTE_MOTES;
  if (compute->needs.colors)
    compute->colors = add_vectors(simulation, "color", BIND_COLORS, shows_colors ? COLOR_STEP : 0);
  return compute->kind->add_layers(simulation, error);
}

static bool take_up(struct simulation *simulation, struct error *error) {
  struct compute *compute = simulation->state;
  struct compute_program program;
  if (!compute_program_build(&program, simulation->code, simulation->gpu, error))
    return false;
  kernel_free(compute->program.kernel);
  compute->program = program;
  kernel_set(program.kernel, "fc_count", compute->count);
  kernel_set(program.kernel, "fc_seed", (uint32_t)simulation->seed);
  kernel_set_floats(program.kernel, "fc_low", compute->low, 1);
  kernel_set_floats(program.kernel, "fc_high", compute->high, 1);
  return true;
}

static void retune(struct simulation *simulation) {
  const struct compute *compute = simulation->state;
  isf_uniforms_set_inputs(&compute->program.uniforms, isf_file_of(simulation->code),
                          simulation->params);
}

static void bind_images(const struct compute *compute) {
  GLuint textures[ISF_IMAGE_LIMIT] = {0};
  for (int i = 0; i < compute->image_count; i++)
    textures[i] = picture_input_take(compute->images[i]).texture;
  for (int i = compute->image_count - 1; i >= 0; i--) {
    glActiveTexture(GL_TEXTURE0 + (GLuint)i);
    glBindTexture(GL_TEXTURE_2D, textures[i]);
  }
}

static void share_people(struct simulation *simulation) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  const struct visitors *visitors = simulation_visitors(simulation, params->people_strength);
  struct imprint_list *list = &compute->imprints;
  for (list->count = 0; list->count < 2 * visitors->count; list->count++) {
    const struct visitor *one = &visitors->items[list->count / 2];
    list->items[list->count] = imprint_listed(one, list->count % 2 ? &one->wall : &one->floor,
                                              params->people_radius, params->people_strength);
  }
  imprint_list_share(list, compute->program.kernel);
}

// Every pass reads what the one before left, so the order in which they run does not matter.
static void run(struct simulation *simulation, int substeps, double seconds) {
  struct compute *compute = simulation->state;
  const struct isf_uniforms *uniforms = &compute->program.uniforms;
  if (gpu_failed(simulation->gpu))
    return;
  bind_images(compute);
  share_people(simulation);
  isf_uniforms_set_time(uniforms, compute->frame, simulation->scene->setup.rate, 0);
  glProgramUniform1f(uniforms->program, uniforms->time_delta, (float)(seconds / substeps));
  pointers_step(&compute->pointers, compute->program.kernel, seconds);
  for (int substep = 0; substep < substeps; substep++) {
    kernel_set(compute->program.kernel, "fc_substep", substep);
    for (int pass = 0; pass < isf_file_of(simulation->code)->header.pass_count; pass++) {
      glProgramUniform1i(uniforms->program, uniforms->pass_index, pass);
      compute->kind->run(simulation);
      gpu_swap(&compute->buffers[BIND_STATES], &compute->buffers[BIND_NEXT_STATES]);
    }
  }
  compute->states->buffer = compute->buffers[BIND_STATES];
}

static void reset(struct simulation *simulation) {
  struct compute *compute = simulation->state;
  compute->frame = 0;
  compute->pointers = (struct pointers){0};
  gpu_clear(compute->buffers[BIND_STATES]);
  compute->kind->reset(simulation);
  run(simulation, 1, 0);
}

// On objects, a ray acts where it lands. Among free particles it acts along its length.
static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  struct pointer *pointer = pointers_handle(&compute->pointers, touch, params->touch_radius);
  if (!pointer || !simulation->object_count || touch->event->point.given)
    return;
  if (touch->object) {
    glm_vec3_copy((float *)touch->point, pointer->origin);
    glm_vec3_zero(pointer->direction);
  } else if (!compute->needs.particles) {
    pointer->strength = 0;
  }
}

static void step(struct simulation *simulation, double seconds) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  compute->frame++;
  run(simulation, params->substeps, seconds);
}

static void destroy(struct simulation *simulation) {
  struct compute *compute = simulation->state;
  for (int i = 0; i < compute->image_count; i++)
    picture_input_close(compute->images[i]);
  free(compute->guide);
}

const struct simulation_type compute_simulation = {
    .name = "compute",
    .help = "A compute shader of your own, over particles or over the points of its objects",
    .params = &compute_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct compute),
    .shape = shape,
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
    .code = &(const struct code_hooks){compute_code_read, check, take_up},
};
