#include "sim/scatter/density.h"

#include "protocol/support/random.h"
#include "sim/engine/scene.h"
#include "sim/geometry/room_place.h"
#include "sim/scatter/params.h"

static void find_box(struct density *density, const struct scatter_params *params,
                     struct ground ground) {
  vec3 centre = {0};
  glm_vec3_one(density->size);
  if (ground.count) {
    glm_vec3_center(ground.low, ground.high, centre);
    glm_vec3_sub(ground.high, ground.low, density->size);
  }
  if (params->centre.count)
    param_vector_to_floats(&params->centre, centre);
  if (params->bounds.count == 2) {
    density->size[0] = (float)params->bounds.value[0];
    density->size[2] = (float)params->bounds.value[1];
  } else if (params->bounds.count) {
    param_vector_to_floats(&params->bounds, density->size);
  }
  for (int axis = 0; axis < 3; axis++) {
    density->size[axis] = fmaxf(density->size[axis], 1e-3f);
    density->low[axis] = centre[axis] - density->size[axis] / 2;
  }
}

static void choose_cells(struct density *density, int resolution) {
  for (int axis = 0; axis < 3; axis++)
    density->grid.size[axis] =
        (uint32_t)fmaxf(roundf(resolution * density->size[axis] / glm_vec3_max(density->size)), 1);
}

static void find_range(struct density *density) {
  struct volume *grid = &density->grid;
  grid->min = grid->max = grid->values[0];
  for (size_t i = 0; i < density_cell_count(density); i++) {
    grid->min = SMALLER(grid->min, grid->values[i]);
    grid->max = LARGER(grid->max, grid->values[i]);
  }
}

static void make_noise(struct density *density, struct simulation *simulation) {
  const struct scatter_params *params = simulation->params;
  struct volume *grid = &density->grid;
  choose_cells(density, params->resolution);
  size_t count = density_cell_count(density);
  double feature = params->feature_size * glm_vec3_max(density->size);
  uint64_t random = simulation->seed;
  double origin = random_between(&random, 0, 3);
  struct kernel *kernel = kernel_load(simulation->gpu, "scatter/noise.comp", NULL);
  GLuint buffer = gpu_buffer(simulation->gpu, count * sizeof(float), NULL);
  kernel_set(kernel, "size", grid->size[0], grid->size[1], grid->size[2]);
  kernel_set(kernel, "cell", density->size[0] / grid->size[0] / feature,
             density->size[1] / grid->size[1] / feature,
             density->size[2] / grid->size[2] / feature);
  kernel_set(kernel, "origin", origin, 2 * origin, 5 * origin);
  kernel_set(kernel, "octaves", params->octaves);
  kernel_set(kernel, "seed", random_below(&random, INT32_MAX));
  kernel_run(kernel, count, BUFFERS(buffer));
  grid->values = allocate(count, sizeof(float));
  gpu_read(buffer, 0, count * sizeof(float), grid->values);
  glDeleteBuffers(1, &buffer);
  find_range(density);
  float range = grid->max - grid->min;
  for (size_t i = 0; i < count; i++)
    grid->values[i] = range > 0 ? powf((grid->values[i] - grid->min) / range, params->contrast) : 1;
}

static void cell_middle(const struct density *density, size_t index, vec3 share, vec3 place) {
  uint32_t cell[3];
  density_cell_of(density, index, cell);
  for (int axis = 0; axis < 3; axis++) {
    share[axis] = (cell[axis] + 0.5f) / density->grid.size[axis];
    place[axis] = density->low[axis] + share[axis] * density->size[axis];
  }
}

// Noise keeps its cells. A file may be coarse, so the ground gets at least `resolution`.
static void take_at_ground(struct density *density, const struct ground *ground, int resolution) {
  struct density flat = *density;
  choose_cells(&flat, resolution);
  for (int axis = 0; axis < 3; axis++)
    flat.grid.size[axis] = axis == 1 ? 1 : LARGER(flat.grid.size[axis], density->grid.size[axis]);
  flat.grid.values = allocate(density_cell_count(&flat), sizeof(float));
  for (size_t i = 0; i < density_cell_count(&flat); i++) {
    vec3 share, place;
    struct footing footing;
    cell_middle(&flat, i, share, place);
    if (!ground_below(ground, place, &footing))
      continue;
    ground_to_world(footing.part, footing.hit.point, 1, place);
    share[1] = (place[1] - flat.low[1]) / flat.size[1];
    flat.grid.values[i] = density_at(density, share);
  }
  float *solid = density->grid.values;
  density->grid = flat.grid;
  free(solid);
}

// A value reaches one cell from its middle, so that much more is cleared.
static void clear_middle(struct density *density, double radius) {
  for (size_t i = 0; i < density_cell_count(density); i++) {
    vec3 share, place;
    cell_middle(density, i, share, place);
    for (int axis = 0; axis < 3; axis++)
      place[axis] = density->size[axis] *
                    fmaxf(fabsf(share[axis] - 0.5f) - 1.0f / density->grid.size[axis], 0);
    if (hypotf(place[0], place[2]) < radius)
      density->grid.values[i] = 0;
  }
}

static void keep_beyond(struct density *density, const struct room_layout *room,
                        const struct param_vector *beyond) {
  const uint32_t *size = density->grid.size;
  double reach = hypotf(density->size[0] / size[0], density->size[2] / size[2]);
  double least = beyond->value[0] + reach;
  double most = beyond->count == 2 ? fmax(beyond->value[1], least + reach) : INFINITY;
  for (size_t column = 0; column < (size_t)size[0] * size[2]; column++) {
    size_t first = column / size[0] * size[1] * size[0] + column % size[0];
    vec3 share, place;
    cell_middle(density, first, share, place);
    double outside = -room_depth(room, place[0], place[2]);
    for (size_t y = 0; (outside < least || outside > most) && y < size[1]; y++)
      density->grid.values[first + y * size[0]] = 0;
  }
}

bool density_build(struct density *density, struct simulation *simulation,
                   const struct ground *ground, struct error *error) {
  const struct scatter_params *params = simulation->params;
  find_box(density, params, *ground);
  if (!params->volume[0])
    make_noise(density, simulation);
  else if (!volume_read(params->volume, &density->grid, error))
    return false;
  for (size_t i = 0; i < density_cell_count(density); i++)
    density->grid.values[i] = fmaxf(density->grid.values[i], 0);
  find_range(density);
  if (density->grid.max == 0)
    return REFUSE(error, ERROR_BAD_FILE, "%s: no density in it is above 0", params->volume);
  if (ground->count)
    take_at_ground(density, ground, params->resolution);
  if (params->clearing > 0)
    clear_middle(density, params->clearing);
  if (params->beyond.count)
    keep_beyond(density, &simulation->scene->setup.room, &params->beyond);
  find_range(density);
  return density->grid.max > 0 ||
         REFUSE(error, ERROR_BAD_VALUE,
                "no place is left for a point: the clearing fills the box, or seen from above the "
                "box holds no surface%s",
                params->beyond.count ? " that far beyond the walls" : "");
}

float density_at(const struct density *density, const vec3 share) {
  const uint32_t *size = density->grid.size;
  double sum = 0;
  for (int corner = 0; corner < 8; corner++) {
    double weight = 1;
    size_t index = 0;
    for (int axis = 2; axis >= 0; axis--) {
      float at = glm_clamp(share[axis] * size[axis] - 0.5f, 0, size[axis] - 1);
      uint32_t low = (uint32_t)at, upper = corner >> axis & 1;
      weight *= upper ? at - low : 1 - (at - low);
      index = index * size[axis] + SMALLER(low + upper, size[axis] - 1);
    }
    sum += weight * density->grid.values[index];
  }
  return (float)fmin(sum, FLT_MAX);
}
