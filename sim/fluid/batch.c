#include "sim/fluid/batch.h"

#include "protocol/support/memory.h"

// As in shaders/fluid/batch.glsl and grid.glsl.
enum { TILE_COLUMNS = 16, TILE_ROWS = 8, GROUP_WIDTH = 32, SPLAT_UNIT = 7, TEXELS_EACH = 5 };

_Static_assert(sizeof(struct splat) == TEXELS_EACH * sizeof(float[4]),
               "the shader reads it as it is");

// Tiles along one axis, which may run past the grid's end and on from its start.
struct run {
  int first, count, period;
};

void batch_init(struct batch *batch, struct gpu *gpu) {
  batch->image = list_image_create(gpu, GL_RGBA32F, (size_t)TEXELS_EACH * BATCH_LIMIT, NULL);
  batch->buffer = gpu_buffer(gpu, sizeof batch->tiles, NULL);
}

void batch_send(const struct batch *batch) {
  list_image_fill(&batch->image, batch->splats);
}

static struct run tiles_over(int first, int count, int size, int tile) {
  int period = (size + tile - 1) / tile, last = first + count - 1;
  int last_tile = last < size ? last / tile : period + (last - size) / tile;
  return (struct run){first / tile, count > 0 ? SMALLER(last_tile - first / tile + 1, period) : 0,
                      period};
}

static bool holds(struct run run, int tile) {
  return (tile < run.first ? tile + run.period : tile) - run.first < run.count;
}

void batch_run(struct batch *batch, struct kernel *kernel, const struct fluid_grid *grid) {
  struct run across[BATCH_LIMIT], up[BATCH_LIMIT];
  for (int k = 0; k < batch->count; k++) {
    const double *box = batch->boxes[k];
    across[k] = tiles_over((int)box[0], (int)box[2], grid->columns, TILE_COLUMNS);
    up[k] = tiles_over((int)box[1], (int)box[3], grid->rows, TILE_ROWS);
  }
  uint32_t count = 0;
  for (int k = 0; k < batch->count; k++) {
    for (int i = 0; i < across[k].count * up[k].count && count < BATCH_TILE_LIMIT; i++) {
      int x = (across[k].first + i % across[k].count) % across[k].period;
      int y = up[k].first + i / across[k].count;
      uint32_t splats = 0;
      for (int other = 0; other < batch->count; other++)
        splats |= (uint32_t)(holds(across[other], x) && holds(up[other], y)) << other;
      if (!(splats & ((1u << k) - 1))) // else an earlier one has listed it
        batch->tiles[count++] = (struct batch_tile){
            (uint32_t)(x * TILE_COLUMNS) | (uint32_t)(y * TILE_ROWS) << 16, splats};
    }
  }
  gpu_write(batch->buffer, 0, count * sizeof *batch->tiles, batch->tiles);
  list_image_bind(&batch->image, SPLAT_UNIT);
  kernel_set(kernel, "extent", grid->columns, grid->rows);
  kernel_run_grid(kernel, GROUP_WIDTH * count, 1, 1, BUFFERS(batch->buffer));
}
