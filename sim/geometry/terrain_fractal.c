#include "sim/geometry/terrain_fractal.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/terrain_erosion.h"

#include <math.h>
#include <stdlib.h>

enum { COARSEST_CELLS = 32, UPLIFT_CELLS = 256 };

static double ease(double t) {
  t = CLAMPED(t, 0, 1);
  return t * t * t * (t * (6 * t - 15) + 10);
}

// Perlin's gradient noise, within about ±1.
static double noise(uint64_t seed, double x, double y) {
  double column = floor(x), row = floor(y), ramps[4];
  for (int k = 0; k < 4; k++) {
    int right = k % 2, down = k / 2;
    uint64_t state = seed + (uint64_t)(int64_t)(column + right) * 0x632be59bd9b4e019u +
                     (uint64_t)(int64_t)(row + down) * 0xd1342543de82ef95u;
    uint64_t bits = random_bits(&state);
    ramps[k] =
        ((int16_t)bits * (x - column - right) + (int16_t)(bits >> 16) * (y - row - down)) / 16384;
  }
  double u = ease(x - column), v = ease(y - row);
  return (1 - v) * (ramps[0] + u * (ramps[1] - ramps[0])) +
         v * (ramps[2] + u * (ramps[3] - ramps[2]));
}

// Each octave is turned, so that no two share their axes.
static double octaves(uint64_t seed, double x, double y, int count, double gain) {
  double sum = 0, weight = 1;
  for (int i = 0; i < count; i++) {
    double turned = 1.6 * x - 1.2 * y + 0.37;
    sum += weight * noise(seed + (uint64_t)i, x + 0.31, y + 0.43);
    y = 1.2 * x + 1.6 * y + 0.71;
    x = turned;
    weight *= gain;
  }
  return sum;
}

static void normalise(struct height_field *field) {
  float low, high;
  height_field_range(field, &low, &high);
  for (size_t i = 0; i < height_field_count(field); i++)
    field->heights[i] = high > low ? (field->heights[i] - low) / (high - low) : 0;
}

// With `cells` along the longer side, or as `whole` is if it has no more.
static struct height_field level_of(const struct height_field *whole, uint32_t cells) {
  uint32_t longest = LARGER(whole->columns, whole->rows) - 1;
  double share = fmin((double)cells / longest, 1);
  struct height_field level =
      height_field_create((uint32_t)fmax(round((whole->columns - 1) * share), 1) + 1,
                          (uint32_t)fmax(round((whole->rows - 1) * share), 1) + 1);
  level.cell[0] = (whole->columns - 1.0) / longest / (level.columns - 1);
  level.cell[1] = (whole->rows - 1.0) / longest / (level.rows - 1);
  return level;
}

// From the middle of the field.
static void locate(const struct height_field *field, size_t i, double *x, double *y) {
  size_t row = i / field->columns;
  *x = (double)(i % field->columns) * field->cell[0] - height_field_span(field, 0) / 2;
  *y = (double)row * field->cell[1] - height_field_span(field, 1) / 2;
}

// How far a place is outside the valley's floor, which winds from north to south.
static double beyond_valley(const struct fractal_land *land, double x, double y) {
  double radius = land->valley / 2, scale = 0.6 / land->valley;
  double shore = octaves(land->seed + 100, x * scale, y * scale, 5, 0.5);
  return hypot(x, 0.55 * y) * (1 + 0.45 * CLAMPED(shore, -1.5, 1.5)) - radius;
}

static struct height_field make_hills(const struct fractal_land *land,
                                      const struct height_field *whole, uint32_t cells) {
  struct height_field field = level_of(whole, cells);
  int count = (int)fmax(log2(1 / (field.cell[0] * land->hills)), 1);
  double x, y;
  for (size_t i = 0; i < height_field_count(&field); i++) {
    locate(&field, i, &x, &y);
    field.heights[i] =
        (float)octaves(land->seed, x * land->hills, y * land->hills, count, land->roughness);
  }
  normalise(&field);
  return field;
}

static void cut_valley(const struct fractal_land *land, struct height_field *field) {
  double x, y;
  for (size_t i = 0; land->valley > 0 && i < height_field_count(field); i++) {
    locate(field, i, &x, &y);
    field->heights[i] *= (float)ease(beyond_valley(land, x, y) * land->hills * 1.2);
  }
}

// The lowest of the hills, most of them at the edges, and the valley become the lakes that rivers
// run to.
static struct height_field make_uplift(const struct fractal_land *land,
                                       const struct height_field *whole) {
  struct height_field same_shape = {(whole->columns - 1) * UPLIFT_CELLS + 1,
                                    (whole->rows - 1) * UPLIFT_CELLS + 1};
  struct height_field uplift = make_hills(land, &same_shape, UPLIFT_CELLS);
  double x, y;
  for (size_t i = 0; i < height_field_count(&uplift); i++) {
    locate(&uplift, i, &x, &y);
    double edge = fmin(height_field_span(&uplift, 0) / 2 - fabs(x),
                       height_field_span(&uplift, 1) / 2 - fabs(y));
    double inland = 2 * (uplift.heights[i] - 0.15) - 0.8 * (1 - ease(edge / 0.08));
    if (land->valley > 0)
      inland = fmin(inland, beyond_valley(land, x, y) * land->hills * 1.4);
    uplift.heights[i] = (float)(inland > 0 ? sqrt(inland) : inland);
  }
  return uplift;
}

// Places are pushed about by a cell or so, which bends what ran straight on the coarser grid.
static void refine(const struct height_field *coarse, struct height_field *fine, uint64_t seed) {
  double reach = 2.2 * fine->cell[0], scale = 0.14 / fine->cell[0], x, y;
  for (size_t i = 0; i < height_field_count(fine); i++) {
    locate(fine, i, &x, &y);
    double east = x + reach * noise(seed, x * scale, y * scale);
    double south = y + reach * noise(seed + 1, x * scale + 0.5, y * scale + 0.5);
    fine->heights[i] = height_field_sample(coarse, 0.5 + east / height_field_span(fine, 0),
                                           0.5 + south / height_field_span(fine, 1));
  }
}

// Rivers are laid out on a coarse grid, and each finer one adds their tributaries.
static struct height_field make_mountains(const struct fractal_land *land,
                                          const struct height_field *whole) {
  struct height_field uplift = make_uplift(land, whole), ground = {0};
  uint64_t random = land->seed;
  for (uint32_t cells = COARSEST_CELLS;
       !ground.heights || height_field_count(&ground) < height_field_count(whole); cells *= 2) {
    struct height_field finer = level_of(whole, cells);
    struct height_field steepness = height_field_resample(&uplift, finer.columns, finer.rows);
    if (ground.heights)
      refine(&ground, &finer, random_bits(&random));
    for (size_t i = 0; i < height_field_count(&finer); i++) {
      double bump = random_between(&random, -1, 1) * land->roughness;
      finer.heights[i] += (float)(0.1 * (bump + 1) * finer.cell[0] * steepness.heights[i]);
      steepness.heights[i] *= (float)(1 + 0.6 * bump);
    }
    double basin = 0.012 / (land->hills * land->hills);
    terrain_erode(&finer, &steepness, basin, (int)LARGER(3072 / cells, 3),
                  cells <= 128 ? 0.5f : 0.3f, &random);
    height_field_free(&steepness);
    height_field_free(&ground);
    ground = finer;
  }
  height_field_free(&uplift);
  normalise(&ground);
  return ground;
}

struct height_field terrain_generate(const struct fractal_land *land, uint32_t columns,
                                     uint32_t rows) {
  struct height_field whole = {columns, rows};
  if (land->erosion >= 1)
    return make_mountains(land, &whole);
  struct height_field field = make_hills(land, &whole, UINT32_MAX);
  cut_valley(land, &field);
  if (land->erosion > 0) {
    struct height_field mountains = make_mountains(land, &whole);
    for (size_t i = 0; i < height_field_count(&field); i++)
      field.heights[i] += (float)land->erosion * (mountains.heights[i] - field.heights[i]);
    height_field_free(&mountains);
  }
  normalise(&field);
  return field;
}
