#include "sim/snowfall/exposure.h"

// No flake comes in flatter than 1 in this.
#define SLANT_LIMIT 12.0
#define GOLDEN_ANGLE 2.399963229728653

// Work is counted in triangles.
#define CELLS_PER_TRIANGLE 12.0
enum { WORK_PER_TICK = 10000, WORK_PER_MAP = 1000, BATCH = 2048 };

static void slant_of(double x, double y, double z, double slant[2]) {
  double rise = fmax(fmax(y, hypot(x, z) / SLANT_LIMIT), 1e-9);
  slant[0] = x / rise;
  slant[1] = z / rise;
}

struct fall fall_in_wind(const struct param_vector *wind, double fall_speed,
                         double spread_degrees) {
  struct fall fall = {.spread = spread_degrees * M_PI / 180};
  bool level = wind->count == 2;
  slant_of(-wind->value[0], fall_speed - (level ? 0 : wind->value[1]), -wind->value[level ? 1 : 2],
           fall.slant);
  return fall;
}

static bool falls_match(struct fall a, struct fall b) {
  return a.slant[0] == b.slant[0] && a.slant[1] == b.slant[1] && a.spread == b.spread;
}

static int direction_count(const struct exposure *exposure, struct fall fall) {
  return fall.spread > 0 ? exposure->direction_limit : 1;
}

// A sunflower spiral with the radii of a 2D normal distribution, which covers it far more evenly
// than random draws.
static void sample_slant(struct fall fall, int index, int count, double slant[2]) {
  double away = count > 1 ? fall.spread * sqrt(-2 * log(1 - (index + 0.5) / count)) : 0;
  vec3 mean = {(float)fall.slant[0], 1, (float)fall.slant[1]}, across, along;
  glm_vec3_normalize(mean);
  glm_vec3_crossn(mean, GLM_ZUP, across);
  glm_vec3_cross(across, mean, along);
  glm_vec3_scale(mean, (float)cos(away), mean);
  glm_vec3_muladds(across, (float)(sin(away) * cos(index * GOLDEN_ANGLE)), mean);
  glm_vec3_muladds(along, (float)(sin(away) * sin(index * GOLDEN_ANGLE)), mean);
  slant_of(mean[0], mean[1], mean[2], slant);
}

// The map is sheared rather than turned, so level surfaces need no bias. Where it can, it puts a
// texel's centre on each cell's, so that snow which falls straight down agrees with the layers.
static struct plan map_plan(const struct exposure *exposure, const double slant[2]) {
  const struct plan *cells = &exposure->cells->columns.plan;
  double height = exposure->high[1] - exposure->low[1], reach[2], spans[2];
  for (int k = 0; k < 2; k++) {
    reach[k] = slant[k] * height;
    spans[k] = (k ? cells->rows : cells->columns) * cells->side + fabs(reach[k]);
  }
  double finest = fmax(spans[0], spans[1]) / (exposure->map_side - 2);
  struct plan map = {.side =
                         finest <= cells->side / 3 ? cells->side / 3 : fmax(finest, cells->side)};
  for (int k = 0; k < 2; k++)
    map.corner[k] = cells->corner[k] - ceil(fmax(reach[k], 0) / map.side) * map.side;
  map.columns = (int)fmin(spans[0] / map.side + 2, exposure->map_side);
  map.rows = (int)fmin(spans[1] / map.side + 2, exposure->map_side);
  return map;
}

static bool box_shows(vec3 box[2], const struct plan *map, const double slant[2], double level) {
  for (int k = 0; k < 2; k++) {
    double low = slant[k] * (box[0][1] - level), high = slant[k] * (box[1][1] - level);
    if (box[1][2 * k] - fmin(low, high) < map->corner[k] ||
        box[0][2 * k] - fmax(low, high) >
            map->corner[k] + (k ? map->rows : map->columns) * map->side)
      return false;
  }
  return true;
}

static void gather_map(struct exposure *exposure, struct plan map, const double slant[2]) {
  struct kernel *gather = exposure->gather;
  kernel_set(gather, "corner", map.corner[0], exposure->low[1], map.corner[1]);
  kernel_set(gather, "texel", map.side);
  kernel_set(gather, "last_texel", map.columns - 1, map.rows - 1);
  kernel_set(gather, "slant", slant[0], slant[1]);
  kernel_set(gather, "heights", exposure->overhead.top, exposure->overhead.bottom);
  glBindTexture(GL_TEXTURE_2D, exposure->overhead.depths);
  list_image_bind(&exposure->places, 0);
  list_image_bind(&exposure->normals, 1);
  kernel_run(gather, exposure->cells->count, BUFFERS(exposure->sums));
}

// Draws the next batch into the present map, or reads the map if it is whole. Returns the work.
static double advance(struct exposure *exposure) {
  double slant[2], level = exposure->low[1];
  sample_slant(exposure->working, exposure->done, direction_count(exposure, exposure->working),
               slant);
  struct plan map = map_plan(exposure, slant);
  uint32_t first = exposure->drawn, count = SMALLER(exposure->triangle_count - first, BATCH);
  if (!count) {
    gather_map(exposure, map, slant);
    exposure->drawn = 0;
    exposure->done++;
    return WORK_PER_MAP + exposure->cells->count / CELLS_PER_TRIANGLE;
  }
  if (!first)
    overhead_clear(&exposure->overhead);
  exposure->drawn += count;
  if (!box_shows(exposure->batch_boxes[first / BATCH], &map, slant, level))
    return 0;
  overhead_draw(&exposure->overhead, exposure->draw, &map, slant, level, first, count);
  return count;
}

static bool work(struct exposure *exposure, struct fall fall, double budget) {
  if (!exposure->done && !exposure->drawn) {
    if (falls_match(fall, exposure->shown))
      return false;
    exposure->working = fall;
    gpu_clear(exposure->sums);
  }
  int count = direction_count(exposure, exposure->working);
  while (budget > 0 && exposure->done < count)
    budget -= advance(exposure);
  if (exposure->done < count)
    return false;
  gpu_read(exposure->sums, 0, exposure->cells->count * sizeof(float), exposure->values);
  for (uint32_t i = 0; i < exposure->cells->count; i++)
    exposure->values[i] /= (float)count;
  exposure->shown = exposure->working;
  exposure->done = 0;
  return true;
}

void exposure_find(struct exposure *exposure, struct fall fall) {
  exposure->done = 0;
  exposure->drawn = 0;
  work(exposure, fall, INFINITY);
}

// A round that has begun is finished first, so that a wind which never rests is still followed.
bool exposure_follow(struct exposure *exposure, struct fall fall) {
  return work(exposure, fall, WORK_PER_TICK);
}

static void upload_cells(struct exposure *exposure, struct gpu *gpu) {
  const struct cells *cells = exposure->cells;
  float(*places)[4] = allocate(cells->count, sizeof *places);
  float(*normals)[4] = allocate(cells->count, sizeof *normals);
  glm_vec3_copy(cells->points[0], exposure->low);
  glm_vec3_copy(cells->points[0], exposure->high);
  for (uint32_t i = 0; i < cells->count; i++) {
    const struct surface *surface = cell_surface(cells, i);
    glm_vec3_copy(cells->points[i], places[i]);
    places[i][3] = surface->ceiling - surface->floor;
    glm_vec3_copy((float *)surface->normal, normals[i]);
    glm_vec3_minv(exposure->low, cells->points[i], exposure->low);
    glm_vec3_maxv(exposure->high, cells->points[i], exposure->high);
  }
  exposure->places = list_image_create(gpu, GL_RGBA32F, cells->count, places);
  exposure->normals = list_image_create(gpu, GL_RGBA32F, cells->count, normals);
  free(normals);
  free(places);
}

static void box_batches(struct exposure *exposure, const struct mesh *mesh) {
  exposure->batch_boxes = allocate(mesh->triangle_count / BATCH + 1, sizeof *exposure->batch_boxes);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 *box = exposure->batch_boxes[t / BATCH];
    if (t % BATCH == 0)
      glm_aabb_invalidate(box);
    for (int k = 0; k < 3; k++) {
      glm_vec3_minv(box[0], mesh->positions[mesh->triangles[t][k]], box[0]);
      glm_vec3_maxv(box[1], mesh->positions[mesh->triangles[t][k]], box[1]);
    }
  }
}

void exposure_init(struct exposure *exposure, struct gpu *gpu, const struct scenery *scenery,
                   const struct cells *cells, int directions) {
  const struct plan *plan = &cells->columns.plan;
  const struct mesh *mesh = &scenery->mesh;
  *exposure = (struct exposure){
      .cells = cells,
      .overhead = {.bottom = scenery->bottom, .top = scenery->top},
      .draw = kernel_load_raster(gpu, "snowfall/overhead.vert", NULL, NULL),
      .gather = kernel_load(gpu, "snowfall/expose.comp", NULL),
      .sums = gpu_buffer(gpu, cells->count * sizeof(float), NULL),
      .map_side = LARGER(3 * LARGER(plan->columns, plan->rows) / 2, 384),
      .direction_limit = directions,
      .triangle_count = mesh->triangle_count,
      .values = allocate(cells->count, sizeof(float)),
      .shown.spread = -1,
  };
  overhead_init(&exposure->overhead, gpu, exposure->map_side, exposure->map_side, mesh->positions,
                mesh->vertex_count, mesh->triangles, mesh->triangle_count);
  upload_cells(exposure, gpu);
  box_batches(exposure, mesh);
}

void exposure_free(struct exposure *exposure) {
  free(exposure->batch_boxes);
  free(exposure->values);
}
