#include "sim/grass/field.h"

#include "protocol/support/random.h"

enum { SIDE_LIMIT = 256 }; // what every page's 3D textures can take
#define NOISE_PERIOD 768.0
// How fast gusts change their shape, against how fast they travel.
#define GUST_CHURN 0.2

static uint32_t cell_count(const struct grass_field *field) {
  return field->size[0] * field->size[1] * field->size[2];
}

static float warp(const struct grass_field *field, int axis, float place) {
  float offset = place - field->centre[axis];
  float within = glm_clamp(offset, -field->even[axis], field->even[axis]);
  return field->focus > 0 ? within / field->focus + asinhf((offset - within) / field->focus)
                          : offset;
}

// Ground that faces up everywhere needs one layer, however hilly it is.
static bool faces_up(const struct sowing *sowing, int count) {
  int steep = 0;
  for (int i = 0; i < count; i++)
    steep += sowing->normals[i][1] < 0.2f;
  return steep <= count / 50;
}

static void lay_out(struct grass_field *field, const struct grass_params *params,
                    const struct sowing *sowing, bool on_room) {
  vec3 low, high;
  glm_vec3_copy(sowing->roots[0], low);
  glm_vec3_copy(low, high);
  for (int i = 0; i < params->count; i++) {
    glm_vec3_minv(low, sowing->roots[i], low);
    glm_vec3_maxv(high, sowing->roots[i], high);
  }
  field->focus = params->focus > 0 ? fmax(params->focus, 1e-3) : 0;
  param_vector_to_floats(&params->centre, field->centre);
  for (int axis = 0; axis < 3; axis++) {
    field->even[axis] = (float)params->even.value[axis] / 2;
    field->low[axis] = warp(field, axis, low[axis]);
    field->extent[axis] = fmaxf(warp(field, axis, high[axis]) - field->low[axis], 1e-4f);
  }
  // The finest grid of cubes that the budget allows. A room's walls count, however wide its floor.
  bool level = faces_up(sowing, params->count) && !(on_room && high[1] - low[1] > 0.1f);
  vec3 sides = {field->extent[0], level ? 0 : field->extent[1], field->extent[2]};
  for (int along = SIDE_LIMIT; along; along--) {
    for (int axis = 0; axis < 3; axis++)
      field->size[axis] = fmaxf(roundf(along * sides[axis] / glm_vec3_max(sides)), 1);
    if (cell_count(field) <= (uint32_t)(params->resolution * params->resolution))
      break;
  }
}

void grass_field_init(struct grass_field *field, struct simulation *simulation,
                      const struct sowing *sowing) {
  struct gpu *gpu = simulation->gpu;
  bool on_room = false;
  for (int i = 0; i < simulation->object_count; i++)
    on_room |= simulation->objects[i]->is_room;
  lay_out(field, simulation->params, sowing, on_room);
  field->bends = gpu_buffer(gpu, cell_count(field) * sizeof(vec4), NULL);
  field->motions = gpu_buffer(gpu, 2 * sizeof(vec4) * cell_count(field), NULL);
  field->stamps = gpu_buffer(gpu, STAMP_LIMIT * sizeof(struct stamp), NULL);
  imprint_list_init(&field->imprints, gpu);
  struct kernel *kernel = field->kernel = kernel_load(gpu, "grass/step.comp", NULL);
  uint64_t random = simulation->seed;
  kernel_set(kernel, "size", field->size[0], field->size[1], field->size[2]);
  kernel_set_floats(kernel, "centre", field->centre, 1);
  kernel_set_floats(kernel, "even", field->even, 1);
  kernel_set_floats(kernel, "low", field->low, 1);
  kernel_set_floats(kernel, "extent", field->extent, 1);
  kernel_set(kernel, "focus", field->focus);
  kernel_set(kernel, "seed", random_below(&random, UINT32_MAX));
  grass_field_step(field, simulation->params, NULL, 0, 0); // so that it is compiled while loading
}

void grass_field_reset(struct grass_field *field) {
  gpu_clear(field->bends);
  gpu_clear(field->motions);
  field->drift[0] = field->drift[1] = field->drift[2] = 0;
}

static void wind_velocity(const struct grass_params *params, vec3 wind) {
  const double *given = params->wind.value;
  double heading = params->heading * M_PI / 180;
  param_vector_to_floats(&params->wind, wind);
  if (params->wind.count == 1)
    glm_vec3_copy((vec3){given[0] * sin(heading), 0, -given[0] * cos(heading)}, wind);
  if (params->wind.count == 2)
    glm_vec3_copy((vec3){given[0], 0, given[1]}, wind);
}

void grass_field_step(struct grass_field *field, const struct grass_params *params,
                      const struct stamp *stamps, uint32_t stamp_count, double seconds) {
  struct kernel *kernel = field->kernel;
  vec3 wind;
  wind_velocity(params, wind);
  for (int axis = 0; axis < 3; axis++) {
    double speed = wind[axis] + (axis == 1 ? GUST_CHURN * glm_vec3_norm(wind) : 0);
    field->drift[axis] =
        remainder(field->drift[axis] + speed * seconds / params->gust_size, NOISE_PERIOD);
  }
  if (stamp_count)
    gpu_write(field->stamps, 0, stamp_count * sizeof *stamps, stamps);
  kernel_set_floats(kernel, "wind", wind, 1);
  kernel_set_values(kernel, "drift", field->drift, 3);
  kernel_set(kernel, "gusts", params->gusts);
  kernel_set(kernel, "gust_size", params->gust_size);
  kernel_set(kernel, "recovered", seconds / params->recovery);
  kernel_set(kernel, "seconds", seconds);
  kernel_set(kernel, "stamp_count", stamp_count);
  imprint_list_share(&field->imprints, kernel);
  kernel_run(kernel, cell_count(field), BUFFERS(field->bends, field->motions, field->stamps));
}
