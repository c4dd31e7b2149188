// A field from the particles of a liquid: its density, as a share of that at rest.
#include "sim/engine/scene.h"
#include "sim/isosurface/filler.h"
#include "sim/sph/sph.h"

#include <stdio.h>
#include <string.h>

// A particle reaches this many spacings, but within these numbers of cells.
#define REACH 2.0
#define LEAST_REACH 1.5
#define MOST_REACH 8.0
// What the resting density is counted as. It leaves space for 4,096 times that.
#define FULL 0x1p20

struct deposits {
  const struct field *field;
  struct scene *scene;
  char channel[2 * NAME_CAPACITY];
  GLuint texture;
  struct kernel *deposit, *collect;
};

static const struct simulation *find_liquid(const struct simulation *simulation, const char *name) {
  const struct scene *scene = simulation->scene;
  for (int i = 0; i < scene->spec.simulation_count; i++)
    if (!strcmp(scene->simulations[i].name, name))
      return &scene->simulations[i];
  return NULL;
}

static bool create(void *state, struct simulation *simulation, struct field *field,
                   struct error *error) {
  const struct isosurface_params *params = simulation->params;
  struct deposits *deposits = state;
  const char *name = params->particles;
  const struct simulation *liquid = find_liquid(simulation, name);
  vec3 low, high, middle, size;
  float spacing;
  if (!liquid)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "particles: this scene has no simulation \"%s\"",
                  name);
  if (!sph_extent(liquid, low, high, &spacing))
    return REFUSE(error, ERROR_BAD_VALUE, "particles: \"%s\" is not an sph with 3 dimensions",
                  name);
  glm_vec3_center(low, high, middle);
  glm_vec3_sub(high, low, size);
  glm_vec3_adds(size, (float)REACH * spacing, size);
  int suited = (int)fminf(ceilf(glm_vec3_max(size) / spacing), FIELD_CELL_LIMIT);
  *field =
      field_create(simulation->gpu, middle, size, params->resolution ? params->resolution : suited);

  *deposits = (struct deposits){field, simulation->scene};
  snprintf(deposits->channel, sizeof deposits->channel, "%s.position", liquid->name);
  deposits->texture = field_image(simulation->gpu, field->samples, GL_R32UI);
  deposits->deposit = kernel_load(simulation->gpu, "isosurface/deposit.comp", NULL);
  deposits->collect = kernel_load(simulation->gpu, "isosurface/collect.comp", NULL);
  double cells_apart = spacing / field->spacing;
  double reach = fmax(REACH * cells_apart, LEAST_REACH);
  if (reach > MOST_REACH)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "a resolution of %d is finer than the particles of %s can fill; the limit is %d",
                  params->resolution, name, (int)(params->resolution * MOST_REACH / reach));
  kernel_set(deposits->deposit, "reach", reach);
  kernel_set(deposits->deposit, "peak", FULL * 315 / (64 * M_PI) * pow(cells_apart / reach, 3));
  kernel_set(deposits->deposit, "spacing", field->spacing);
  kernel_set_floats(deposits->deposit, "origin", field->origin, 1);
  kernel_set(deposits->collect, "unit", 1 / FULL);
  return true;
}

static struct contour contour(const void *state, const struct isosurface_params *params) {
  (void)state;
  return (struct contour){params->threshold > 0 ? params->threshold : 0.5, true};
}

// A liquid that comes later in the scene has no channel until it too has been created.
static void fill(void *state) {
  const struct deposits *deposits = state;
  const struct channel *positions = scene_find_channel(deposits->scene, deposits->channel);
  if (!positions)
    return;
  if (positions->prepare)
    positions->prepare(positions->context);
  const int *samples = deposits->field->samples;
  glBindImageTexture(0, deposits->texture, 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32UI);
  field_bind(deposits->field);
  kernel_set(deposits->deposit, "first", positions->first);
  kernel_set(deposits->deposit, "stride", positions->stride);
  kernel_run(deposits->deposit, positions->count, BUFFERS(positions->buffer));
  kernel_run_grid(deposits->collect, (uint32_t)samples[0], (uint32_t)samples[1],
                  (uint32_t)samples[2], NO_BUFFERS);
}

const struct field_filler particle_filler = {sizeof(struct deposits), create, contour, fill};
