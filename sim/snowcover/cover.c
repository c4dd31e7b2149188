#include "sim/snowcover/cover.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { EXTREMES_RUN = 64 }; // rows that one invocation looks through

// One over the mean curvature along the axes: about half of all hollows are tighter than this.
static double usual_radius(const struct height_field *field) {
  double bend[2] = {0}, count = (double)height_field_count(field);
  size_t columns = field->columns;
  for (size_t y = 0; y < field->rows; y++) {
    for (size_t x = 0; x < columns; x++) {
      const float *at = field->heights + y * columns + x;
      if (x && x + 1 < columns)
        bend[0] += fabsf(at[-1] + at[1] - 2 * *at);
      if (y && y + 1 < field->rows)
        bend[1] += fabsf(*(at - columns) + at[columns] - 2 * *at);
    }
  }
  double curvature = bend[0] / pow(field->cell[0], 2) + bend[1] / pow(field->cell[1], 2);
  return 2 / fmax(curvature / count, 1e-5 / field->cell[0]);
}

static void upload_heights(struct cover *cover, const struct height_field *field) {
  float low, high, *heights = allocate(height_field_count(field), sizeof *heights);
  height_field_range(field, &low, &high);
  cover->middle = (low + high) / 2;
  for (size_t i = 0; i < height_field_count(field); i++)
    heights[i] = field->heights[i] - cover->middle;
  glBindTexture(GL_TEXTURE_2D, cover->heights);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, (int)field->columns, (int)field->rows, GL_RED, GL_FLOAT,
                  heights);
  free(heights);
}

void cover_init(struct cover *cover, struct gpu *gpu, const struct height_field *field) {
  int columns = (int)field->columns, rows = (int)field->rows;
  *cover = (struct cover){field->columns, field->rows, .usual_brush = usual_radius(field)};
  cover->heights = gpu_texture(gpu, GL_R32F, columns, rows, GL_NEAREST);
  cover->smoothed = gpu_texture(gpu, GL_R32F, columns, rows, GL_NEAREST);
  cover->sheltered = gpu_texture(gpu, GL_R32F, columns, rows, GL_NEAREST);
  cover->diagonals =
      gpu_texture(gpu, GL_RG32F, columns + SMOOTHING_LIMIT, rows + SMOOTHING_LIMIT, GL_NEAREST);
  cover->extremes = gpu_buffer(gpu, 2 * sizeof(GLuint), NULL);
  cover->values = gpu_buffer(gpu, height_field_count(field) * sizeof(float), NULL);
  cover->sum_diagonals = kernel_load(gpu, "snowcover/diagonals.comp", NULL);
  cover->smooth = kernel_load(gpu, "snowcover/smooth.comp", NULL);
  cover->sweep = kernel_load(gpu, "snowcover/sweep.comp", NULL);
  cover->find_extremes = kernel_load(gpu, "snowcover/extremes.comp", NULL);
  cover->finish = kernel_load(gpu, "snowcover/finish.comp", NULL);
  if (gpu_failed(gpu))
    return;
  upload_heights(cover, field);
  struct kernel *all[] = {cover->sum_diagonals, cover->smooth, cover->sweep, cover->find_extremes,
                          cover->finish};
  for (size_t i = 0; i < COUNT_OF(all); i++) {
    kernel_set(all[i], "size", columns, rows);
    kernel_set(all[i], "cell", field->cell[0], field->cell[1]);
  }
  // Some drivers compile at the first run, which must not be when a slider first moves.
  cover_compute(cover, &(struct cover_settings){COVER_ACCESSIBILITY});
  cover_compute(cover, &(struct cover_settings){COVER_SMOOTHING});
}

static void bind(GLuint unit, GLuint texture, GLenum format) {
  glBindImageTexture(unit, texture, 0, GL_FALSE, 0, GL_READ_WRITE, format);
}

// Into `smoothed`.
static void smooth(struct cover *cover, GLuint from, int reach) {
  bind(0, from, GL_R32F);
  bind(1, cover->smoothed, GL_R32F);
  bind(2, cover->diagonals, GL_RG32F);
  kernel_set(cover->sum_diagonals, "reach", reach);
  kernel_set(cover->smooth, "reach", reach);
  kernel_run_grid(cover->sum_diagonals, cover->columns + (uint32_t)reach,
                  cover->rows + (uint32_t)reach, 1, NO_BUFFERS);
  kernel_run_grid(cover->smooth, cover->columns, cover->rows, 1, NO_BUFFERS);
}

static void sweep(struct cover *cover, GLuint ground, double brush) {
  bind(0, ground, GL_R32F);
  bind(1, cover->sheltered, GL_R32F);
  kernel_set(cover->sweep, "brush", brush);
  kernel_run_grid(cover->sweep, cover->columns, cover->rows, 1, NO_BUFFERS);
}

// Leaves the descriptor in `smoothed`.
static void describe(struct cover *cover, const struct cover_settings *settings) {
  if (settings->method != COVER_ACCESSIBILITY)
    smooth(cover, cover->heights, settings->smoothing);
  if (settings->method != COVER_SMOOTHING) {
    sweep(cover, settings->method == COVER_BOTH ? cover->smoothed : cover->heights,
          settings->brush);
    smooth(cover, cover->sheltered, settings->smoothing);
  } else {
    gpu_write(cover->extremes, 0, 2 * sizeof(GLuint), (GLuint[]){UINT32_MAX, 0});
    kernel_set(cover->find_extremes, "run", EXTREMES_RUN);
    kernel_run_grid(cover->find_extremes, cover->columns,
                    (cover->rows + EXTREMES_RUN - 1) / EXTREMES_RUN, 1, BUFFERS(cover->extremes));
  }
}

bool cover_compute(struct cover *cover, const struct cover_settings *settings) {
  const struct cover_settings *last = &cover->settings;
  if (settings->method != last->method || settings->smoothing != last->smoothing ||
      settings->brush != last->brush)
    describe(cover, settings);
  else if (settings->snowline == last->snowline && settings->sunny == last->sunny &&
           settings->sun == last->sun)
    return false;
  cover->settings = *settings;
  bind(0, cover->heights, GL_R32F);
  bind(1, cover->smoothed, GL_R32F);
  struct kernel *finish = cover->finish;
  double bearing = settings->sun * M_PI / 180;
  kernel_set(finish, "by_depth", settings->method == COVER_SMOOTHING);
  kernel_set(finish, "snowline", (float)settings->snowline - cover->middle);
  kernel_set(finish, "sunny", settings->sunny);
  kernel_set(finish, "sun", sin(bearing), -cos(bearing));
  kernel_run_grid(finish, cover->columns, cover->rows, 1, BUFFERS(cover->extremes, cover->values));
  return true;
}
