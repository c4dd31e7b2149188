// A field of blended distances, to metaballs and a core.
#include "protocol/surface/bricks.h"
#include "sim/engine/scene.h"
#include "sim/isosurface/balls.h"
#include "sim/isosurface/filler.h"

#include <string.h>

_Static_assert(BALL_LIMIT <= 128, "a brick has four words of bits");
_Static_assert((int)BALL_LIMIT <= (int)SURFACE_BALL_LIMIT, "clients take them all");

enum { USUAL_CELLS = 48 };

struct blended {
  struct balls balls;
  const struct field *field;
  const struct simulation *simulation;
  int brick_counts[3];
  GLuint bricks;
  struct list_image list;
  struct kernel *cull, *blend;
  vec4 filled[BALL_LIMIT];
  int filled_count;
};

static bool create(void *state, struct simulation *simulation, struct field *field,
                   struct error *error) {
  const struct isosurface_params *params = simulation->params;
  (void)error;
  struct blended *blended = state;
  *blended = (struct blended){{params}, field, simulation};
  struct drift *drift = &blended->balls.drift;
  drift_init(drift, params, simulation->seed, &simulation->scene->setup.room);
  vec3 middle, size;
  for (int axis = 0; axis < 3; axis++) {
    middle[axis] = (float)drift->middle[axis];
    size[axis] = (float)drift->size[axis];
  }
  *field = field_create(simulation->gpu, middle, size,
                        params->resolution ? params->resolution : USUAL_CELLS);
  for (int axis = 0; axis < 3; axis++)
    blended->brick_counts[axis] = (field->samples[axis] + BRICK_SIDE - 1) / BRICK_SIDE;
  blended->bricks = field_image(simulation->gpu, blended->brick_counts, GL_RGBA32UI);
  blended->list = list_image_create(simulation->gpu, GL_RGBA32F, BALL_LIMIT, NULL);
  blended->cull = kernel_load(simulation->gpu, "isosurface/cull.comp", NULL);
  blended->blend = kernel_load(simulation->gpu, "isosurface/blend.comp", NULL);
  simulation_add_tool(simulation, "stir");
  return true;
}

static struct contour contour(const void *state, const struct isosurface_params *params) {
  (void)state;
  return (struct contour){params->threshold, .curved = true};
}

static void describe_shapes(const struct blended *blended, struct kernel *kernel) {
  const struct isosurface_params *params = blended->balls.params;
  const int *samples = blended->field->samples;
  kernel_set(kernel, "samples", samples[0], samples[1], samples[2]);
  kernel_set(kernel, "spacing", blended->field->spacing);
  kernel_set(kernel, "core", params->core);
  kernel_set(kernel, "core_radius", params->core_radius);
  kernel_set(kernel, "blend", params->blend);
}

static void fill(void *state) {
  struct blended *blended = state;
  const int *samples = blended->field->samples, *bricks = blended->brick_counts;
  blended->filled_count = balls_list(&blended->balls, blended->filled);
  kernel_set(blended->cull, "ball_count", blended->filled_count);
  kernel_set(blended->cull, "threshold", blended->balls.params->threshold);
  describe_shapes(blended, blended->cull);
  describe_shapes(blended, blended->blend);
  list_image_fill(&blended->list, blended->filled);
  list_image_bind(&blended->list, 0);
  glBindImageTexture(1, blended->bricks, 0, GL_TRUE, 0, GL_READ_WRITE, GL_RGBA32UI);
  field_bind(blended->field);
  kernel_run_grid(blended->cull, (uint32_t)bricks[0], (uint32_t)bricks[1], (uint32_t)bricks[2],
                  NO_BUFFERS);
  kernel_run_grid(blended->blend, (uint32_t)samples[0], (uint32_t)samples[1], (uint32_t)bricks[2],
                  NO_BUFFERS);
}

static void reset(void *state) {
  struct balls *balls = &((struct blended *)state)->balls;
  *balls = (struct balls){balls->params, balls->drift};
}

static void handle(void *state, const struct touch *touch) {
  balls_touch(&((struct blended *)state)->balls, touch->event);
}

static void step(void *state, double seconds) {
  struct blended *blended = state;
  balls_step(&blended->balls,
             simulation_visitors(blended->simulation, blended->balls.params->people_strength),
             seconds);
}

static int list_shapes(const void *state, struct shapes *shapes) {
  const struct blended *blended = state;
  const struct isosurface_params *params = blended->balls.params;
  *shapes = (struct shapes){(float)params->core, (float)params->core_radius, (float)params->blend,
                            (float)params->threshold};
  memcpy(shapes->balls, blended->filled, sizeof blended->filled);
  return blended->filled_count;
}

const struct field_filler ball_filler = {
    sizeof(struct blended), create, contour, fill, reset, handle, step, list_shapes};
