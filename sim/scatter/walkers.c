#include "sim/scatter/walkers.h"

#include "protocol/support/random.h"
#include "sim/scatter/starts.h"

// The Cholesky factor of the matrix of correlations, by columns.
static bool factor_correlation(const double given[3], mat3 root, struct error *error) {
  double xy = given[0], xz = given[1], yy = sqrt(1 - xy * xy), yz = (given[2] - xy * xz) / yy;
  double left = 1 - xz * xz - yz * yz;
  if (left < 0)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "correlation: no moves can have all three of %g, %g and %g; bring them nearer 0",
                  given[0], given[1], given[2]);
  glm_mat3_copy((mat3){{1, xy, xz}, {0, yy, yz}, {0, 0, sqrt(left)}}, root);
  return true;
}

// Scaled so that the greatest is 1, as a GPU may take very small numbers for 0.
static GLuint upload(const struct density *density) {
  const struct volume *grid = &density->grid;
  float *scaled = allocate(density_cell_count(density), sizeof *scaled);
  for (size_t i = 0; i < density_cell_count(density); i++)
    scaled[i] = grid->values[i] / grid->max;
  GLuint texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_3D, texture);
  glTexStorage3D(GL_TEXTURE_3D, 1, GL_R32F, grid->size[0], grid->size[1], grid->size[2]);
  glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, grid->size[0], grid->size[1], grid->size[2], GL_RED,
                  GL_FLOAT, scaled);
  free(scaled);
  return texture;
}

bool walkers_init(struct walkers *walkers, struct simulation *simulation,
                  const struct density *density, struct error *error) {
  const struct scatter_params *params = simulation->params;
  *walkers = (struct walkers){density, params, .count = (params->count - 1) / params->clump + 1,
                              .level = simulation->object_count};
  if (!factor_correlation(params->correlation.value, walkers->correlation_root, error))
    return false;
  size_t size = (size_t)walkers->count * params->clump * sizeof(vec4);
  walkers->densities = upload(density);
  walkers->shares = gpu_buffer(simulation->gpu, size, NULL);
  walkers->points = gpu_buffer(simulation->gpu, size, NULL);
  walkers->kernel = kernel_load(simulation->gpu, "scatter/walk.comp", NULL);
  kernel_set_floats(walkers->kernel, "box_low", density->low, 1);
  kernel_set_floats(walkers->kernel, "box_size", density->size, 1);
  return true;
}

static void walk(struct walkers *walkers, uint32_t to, int moves) {
  const struct scatter_params *params = walkers->params;
  struct kernel *kernel = walkers->kernel;
  mat3 spread;
  for (int column = 0; column < 3; column++)
    for (int axis = 0; axis < 3; axis++)
      spread[column][axis] = walkers->level && axis == 1
                                 ? 0
                                 : walkers->correlation_root[column][axis] * params->step *
                                       params->stretch.value[axis] / walkers->density->size[axis];
  kernel_set_floats(kernel, "spread", spread[0], 1);
  kernel_set(kernel, "threshold", params->threshold / walkers->density->grid.max);
  kernel_set(kernel, "first_read", walkers->newest * walkers->count);
  kernel_set(kernel, "first_written", to * walkers->count);
  kernel_set(kernel, "moves", moves);
  kernel_set(kernel, "seed", random_below(&walkers->random, UINT32_MAX));
  glBindImageTexture(0, walkers->densities, 0, GL_TRUE, 0, GL_READ_ONLY, GL_R32F);
  kernel_run(kernel, walkers->count, BUFFERS(walkers->shares, walkers->points));
  walkers->newest = to;
}

void walkers_start(struct walkers *walkers, uint64_t seed) {
  const struct scatter_params *params = walkers->params;
  vec4 *starts = allocate(walkers->count, sizeof *starts);
  walkers->random = seed;
  walkers->newest = 0;
  starts_draw(walkers->density, params->threshold, &walkers->random, starts, walkers->count);
  gpu_write(walkers->shares, 0, walkers->count * sizeof *starts, starts);
  free(starts);
  walk(walkers, 0, params->burn_in);
  for (int i = 1; i < params->clump; i++)
    walkers_advance(walkers);
}

void walkers_advance(struct walkers *walkers) {
  walk(walkers, (walkers->newest + 1) % walkers->params->clump, walkers->params->moves);
}
