#include "sim/snowfall/snowpack.h"

// In units; as in shaders/snowfall/ledger.glsl.
#define DEEPEST 0x1p30

enum { CELLS_PER_INVOCATION = 32, LEDGER_ENTRIES = ACCOUNT_COUNT + 1 };

// Less clings to a steep face, and to a twig with an edge on either side.
static float grip_of(const struct cells *cells, uint32_t cell) {
  float grip = glm_smoothstep(0.35f, 0.8f, cell_surface(cells, cell)->normal[1]);
  for (int side = 0; side < SIDES; side += 2)
    if (fminf(cells->drops[cell][side], cells->drops[cell][side + 1]) >
        EDGE_STEP * cell_side(cells))
      grip *= 0.45f;
  return grip;
}

// A wall is a link to the cell itself with no space. Lost snow goes to one past the last cell.
static void upload_links(struct snowpack *pack, struct gpu *gpu) {
  const struct cells *cells = pack->cells;
  uint32_t(*links)[SIDES] = allocate(cells->count, sizeof *links);
  float(*drops)[SIDES] = allocate(cells->count, sizeof *drops);
  float(*rooms)[SIDES] = allocate(cells->count, sizeof *rooms);
  float *grips = allocate(cells->count, sizeof *grips);
  for (uint32_t i = 0; i < cells->count; i++) {
    grips[i] = grip_of(cells, i);
    for (int side = 0; side < SIDES; side++) {
      uint32_t to = cells->links[i][side];
      links[i][side] = i;
      if (to >= cells->count && to != CELL_LOST)
        continue;
      const struct surface *there = to == CELL_LOST ? NULL : cell_surface(cells, to);
      links[i][side] = SMALLER(to, cells->count);
      drops[i][side] =
          (float)CLAMPED(cells->drops[i][side] / pack->unit, -8 * DEEPEST, 8 * DEEPEST);
      rooms[i][side] =
          (float)(there ? fmin((there->ceiling - there->floor) / pack->unit, DEEPEST) : DEEPEST);
    }
  }
  pack->links = list_image_create(gpu, GL_RGBA32UI, cells->count, links);
  pack->drops = list_image_create(gpu, GL_RGBA32F, cells->count, drops);
  pack->rooms = list_image_create(gpu, GL_RGBA32F, cells->count, rooms);
  pack->grips = list_image_create(gpu, GL_R32F, cells->count, grips);
  free(grips);
  free(rooms);
  free(drops);
  free(links);
}

void snowpack_init(struct snowpack *pack, struct gpu *gpu, const struct cells *cells) {
  *pack = (struct snowpack){
      .cells = cells,
      .unit = fmin(cell_side(cells) * 0x1p-20, 0x1p-24),
      .weather = kernel_load(gpu, "snowfall/weather.comp", NULL),
      .slide = kernel_load(gpu, "snowfall/slide.comp", NULL),
      .dig = kernel_load(gpu, "snowfall/dig.comp", NULL),
      .heap = kernel_load(gpu, "snowfall/heap.comp", NULL),
      .publish = kernel_load(gpu, "snowfall/publish.comp", NULL),
      .catches = list_image_create(gpu, GL_R32F, cells->count, NULL),
      .places = list_image_create(gpu, GL_R32UI, cells->count, cells->places),
      .ledger = gpu_buffer(gpu, LEDGER_ENTRIES * sizeof(uint64_t), NULL),
      .dents = gpu_buffer(gpu, cells->count * sizeof(struct dent), NULL),
      .atlas = gpu_buffer(gpu, (size_t)cells->atlas_rows * ATLAS_COLUMNS * sizeof(float), NULL),
  };
  for (size_t i = 0; i < COUNT_OF(pack->depths); i++)
    pack->depths[i] = list_image_create(gpu, GL_R32UI, cells->count + 1, NULL);
  upload_links(pack, gpu);
  // Drivers may compile again for the images in use, which no tick should wait for.
  snowpack_weather(pack, (struct weather){0});
  snowpack_slide(pack, (struct sliding){0}, 1);
  snowpack_dent(pack, &(struct dent){0}, 1, (struct digging){.has_shares = true});
  snowpack_publish(pack);
}

void snowpack_clear(struct snowpack *pack) {
  list_image_fill(&pack->depths[0], NULL);
  gpu_clear(pack->ledger);
  pack->dither = 0;
}

void snowpack_set_catches(struct snowpack *pack, const float *catches) {
  list_image_fill(&pack->catches, catches);
}

void snowpack_keep_clear(struct snowpack *pack, struct gpu *gpu,
                         const struct list_image *clearings) {
  pack->clearings = clearings;
  pack->weather = kernel_load(gpu, "snowfall/weather.comp", "#define CLEARINGS");
}

void snowpack_weather(struct snowpack *pack, struct weather weather) {
  // Golden-ratio steps round amounts up and down in just the right proportion.
  pack->dither += 0x9e3779b9u;
  kernel_set(pack->weather, "dither", (pack->dither >> 16) * 0x1p-16);
  kernel_set(pack->weather, "fall", fmin(weather.fall / pack->unit, DEEPEST));
  kernel_set(pack->weather, "melt", fmin(weather.melt / pack->unit, DEEPEST));
  kernel_set(pack->weather, "settling", weather.settling);
  kernel_set(pack->weather, "cell_count", pack->cells->count);
  list_image_bind(&pack->depths[0], 0);
  list_image_bind(&pack->catches, 1);
  if (pack->clearings) {
    kernel_set(pack->weather, "cleared", fmin(weather.cleared / pack->unit, DEEPEST));
    list_image_bind(pack->clearings, 2);
  }
  kernel_run(pack->weather, pack->cells->count / CELLS_PER_INVOCATION + 1, BUFFERS(pack->ledger));
}

void snowpack_slide(struct snowpack *pack, struct sliding sliding, int sweeps) {
  double side = cell_side(pack->cells);
  kernel_set(pack->slide, "steepest", tan(sliding.repose * M_PI / 180) * side / pack->unit);
  kernel_set(pack->slide, "edge_step", EDGE_STEP * side / pack->unit);
  kernel_set(pack->slide, "grip", sliding.grip / pack->unit);
  kernel_set(pack->slide, "creep", fmin(sliding.creep / (side * side), 0.2));
  list_image_bind(&pack->links, 3);
  list_image_bind(&pack->drops, 4);
  list_image_bind(&pack->rooms, 5);
  list_image_bind(&pack->grips, 6);
  for (int sweep = 0; sweep < sweeps; sweep++) {
    struct list_image *depths = pack->depths, spent = depths[0];
    for (GLuint i = 0; i < 3; i++)
      list_image_bind(&depths[i], i);
    kernel_run(pack->slide, pack->cells->count, BUFFERS(pack->ledger));
    depths[0] = depths[1];
    depths[1] = depths[2];
    depths[2] = spent;
  }
}

void snowpack_dent(struct snowpack *pack, const struct dent *dents, uint32_t count,
                   struct digging digging) {
  gpu_write(pack->dents, 0, count * sizeof *dents, dents);
  gpu_write(pack->ledger, ACCOUNT_COUNT * sizeof(uint64_t), sizeof(uint64_t), &(uint64_t){0});
  list_image_bind(&pack->depths[0], 0);
  kernel_set(pack->dig, "units_per_metre", 1 / pack->unit);
  kernel_set(pack->dig, "packing", digging.packing);
  kernel_set(pack->dig, "kept", floor(fmin(digging.kept / pack->unit, DEEPEST)));
  kernel_set(pack->dig, "loose_account", digging.has_shares ? ACCOUNT_COUNT : ACCOUNT_LEFT);
  kernel_run(pack->dig, count, BUFFERS(pack->ledger, pack->dents));
  kernel_run(pack->heap, count, BUFFERS(pack->ledger, pack->dents));
}

void snowpack_publish(void *context) {
  struct snowpack *pack = context;
  list_image_bind(&pack->depths[0], 0);
  list_image_bind(&pack->places, 1);
  kernel_set(pack->publish, "unit", pack->unit);
  kernel_run(pack->publish, pack->cells->count, BUFFERS(pack->atlas));
}

void snowpack_count(void *context) {
  struct snowpack *pack = context;
  double side = cell_side(pack->cells);
  uint64_t units[ACCOUNT_COUNT];
  gpu_read(pack->ledger, 0, sizeof units, units);
  for (int i = 0; i < ACCOUNT_COUNT; i++)
    pack->accounts[i] = (float)((double)units[i] * pack->unit * side * side);
}
