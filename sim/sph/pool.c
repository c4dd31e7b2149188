#include "sim/sph/pool.h"

#include "sim/geometry/outline.h"

enum { BORDER_CELLS = 2, CELL_LIMIT = 1 << 18, SIDE_LIMIT = 2000, SUBSTEPS_AT_MOST = 16 };
#define CELL_SPACINGS 0.75
#define COURANT 0.55
// Ripples are short, and so slower than the sheet's long waves.
#define RIPPLE_PACE 0.55
#define RIPPLE_CELLS 7

static void locate(const struct room_layout *room, const double point[2], vec2 located) {
  struct outline plan = {room->corners, room->corner_count};
  double least = INFINITY, share;
  for (int i = 0; i < plan.count; i++) {
    double distance = outline_side_distance(plan, i, point, &share);
    if (distance < least)
      located[0] = (float)(room->starts[i] + share * (room->starts[i + 1] - room->starts[i]));
    least = fmin(least, distance);
  }
  located[1] = (float)outline_depth(plan, point);
}

void pool_init(struct pool *pool, struct gpu *gpu, const struct room_layout *room, double spacing) {
  double width = room->size[0], depth = room->size[2];
  *pool =
      (struct pool){.cell = fmax(CELL_SPACINGS * spacing, fmax(sqrt(width * depth / CELL_LIMIT),
                                                               fmax(width, depth) / SIDE_LIMIT))};
  for (size_t axis = 0; axis < 2; axis++) {
    pool->cells[axis] = (uint32_t)ceil(room->size[2 * axis] / pool->cell) + 2 * BORDER_CELLS;
    pool->low[axis] = room->low[axis] + (room->size[2 * axis] - pool->cells[axis] * pool->cell) / 2;
  }
  size_t count = (size_t)pool->cells[0] * pool->cells[1];
  vec2 *plan = allocate(count, sizeof *plan), *next = plan;
  for (uint32_t row = 0; row < pool->cells[1]; row++)
    for (uint32_t column = 0; column < pool->cells[0]; column++)
      locate(room,
             (double[]){pool->low[0] + (column + 0.5) * pool->cell,
                        pool->low[1] + (row + 0.5) * pool->cell},
             *next++);
  pool->plan = list_image_create(gpu, GL_RG32F, count, plan);
  free(plan);
  for (int i = 0; i < 2; i++)
    pool->states[i] = list_image_create(gpu, GL_RG32F, count, NULL);
  pool->heights = gpu_buffer(gpu, count * sizeof(float), NULL);
  imprint_list_init(&pool->imprints, gpu);
  pool->step = kernel_load(gpu, "sph/ripple.comp", NULL);
  kernel_set(pool->step, "pool_low", pool->low[0], pool->low[1]);
  kernel_set(pool->step, "cell", pool->cell);
  kernel_set(pool->step, "ripple_length", RIPPLE_CELLS * pool->cell);
  kernel_set(pool->step, "row_length", pool->cells[0]);
}

void pool_reset(struct pool *pool) {
  list_image_fill(&pool->states[0], NULL);
  gpu_clear(pool->heights);
  pool->pointers.count = 0;
  pool->beat = 0;
}

void pool_bind(const struct pool *pool) {
  list_image_bind(&pool->states[0], 0);
}

void pool_step(struct pool *pool, double wave_speed, double seconds) {
  double needed = RIPPLE_PACE * wave_speed * seconds / (COURANT * pool->cell);
  int substeps = (int)CLAMPED(ceil(needed), 1, SUBSTEPS_AT_MOST);
  double courant = COURANT * fmin(needed / substeps, 1);
  pointers_step(&pool->pointers, pool->step, seconds);
  imprint_list_share(&pool->imprints, pool->step);
  kernel_set(pool->step, "courant", courant);
  list_image_bind(&pool->plan, 2);
  for (int i = 0; i < substeps; i++) {
    pool->beat = fmod(pool->beat + courant / RIPPLE_CELLS, 1);
    kernel_set(pool->step, "beat", pool->beat);
    pool_bind(pool);
    list_image_bind(&pool->states[1], 1);
    kernel_run(pool->step, pool->plan.count, BUFFERS(pool->heights));
    struct list_image before = pool->states[0];
    pool->states[0] = pool->states[1];
    pool->states[1] = before;
  }
}
