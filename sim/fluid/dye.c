#include "sim/fluid/dye.h"

// A video region's margin has no more to spare.
#define LONGEST_REACH 6.0

struct dye dye_create(struct gpu *gpu, struct fluid_grid grid) {
  return (struct dye){grid, fluid_image_create(gpu, GL_RGBA32F, grid.columns, grid.rows, NULL),
                      fluid_image_create(gpu, GL_RGBA32F, grid.columns, grid.rows, NULL)};
}

void dye_carry(struct dye *dye, struct kernel *kernel, const struct dye_paths *paths,
               const struct fluid_params *params, double seconds) {
  const double *spacing = dye->grid.spacing;
  double fineness[2], scale[2], offset[2], spread[2];
  for (int axis = 0; axis < 2; axis++) {
    double points = axis ? paths->image.height : paths->image.width;
    fineness[axis] = paths->spacing[axis] / spacing[axis];
    scale[axis] = 1 / (fineness[axis] * points);
    offset[axis] = 0.5 * scale[axis] + (0.5 + paths->corner[axis]) / points;
    spread[axis] = fmin(params->diffusion * seconds / pow(spacing[axis], 2), 0.2);
  }
  kernel_set_values(kernel, "fineness", fineness, 2);
  kernel_set_values(kernel, "path_scale", scale, 2);
  kernel_set_values(kernel, "path_offset", offset, 2);
  kernel_set_values(kernel, "spread", spread, 2);
  kernel_set(kernel, "kept", exp(-params->fade * seconds));
  fluid_image_sample(&paths->image, 0);
  BIND_IMAGES(dye->colors, dye->spare);
  fluid_grid_run(&dye->grid, kernel, NO_BUFFERS);
  gpu_swap(&dye->colors.texture, &dye->spare.texture);
}

const struct channel *dye_add_channel(struct dye *dye, struct simulation *simulation,
                                      const char *name,
                                      void (*locate)(void *, const double[2], float[3]),
                                      void *context) {
  const struct fluid_params *params = simulation->params;
  return simulation_add_channel(simulation, name,
                                (struct channel){.format = {.rows = (uint32_t)dye->grid.rows,
                                                            .columns = (uint32_t)dye->grid.columns,
                                                            .components = 3,
                                                            .step = ldexp(1, -params->bits),
                                                            .picture = true,
                                                            .wraps = dye->grid.wraps},
                                                 .texture = &dye->colors.texture,
                                                 .cuts = dye->cuts,
                                                 .cut_count = dye->cut_count,
                                                 .locate = locate,
                                                 .context = context});
}

void dye_describe_reach(cJSON *picture, double texels) {
  cJSON_AddNumberToObject(picture, "reach", CLAMPED(texels, 1, LONGEST_REACH));
}
