#include "sim/import/paper.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

// Ink is darker than these shares of the paper: beside a line, across an edge, and anywhere.
#define LINE_TONE 0.86f
#define EDGE_TONE 0.86f
#define AREA_TONE 0.72f
// Or it differs so much in hue: from the paper's best-lit part, as a shadow may a little, and from
// the paper near it.
#define FAR_HUE 0.3f
#define NEAR_HUE 0.16f
// Added to all values, so that the noise in dark parts has no hue and makes no edges.
#define GLARE 0.06f
enum { EDGE_PIXELS = 2, HULL_SIDES = 360 };

struct survey {
  const struct photo *photo;
  size_t size;
  float white[3];
  float *tones; // the darkest channel, over the paper's
  struct mask lines, edges, tinted;
};

static float tone_of(const float *color, const float *paper) {
  float least = INFINITY;
  for (int k = 0; k < 3; k++)
    least = fminf(least, (color[k] + GLARE) / (paper[k] + GLARE));
  return least;
}

static float hue_apart(const float *color, const float *paper) {
  return 1 - tone_of(color, paper) * tone_of(paper, color);
}

// The mean of the twentieth of the picture that is nearest to white.
static void find_white(struct survey *survey) {
  double sums[256][4] = {0}, total[4] = {0};
  for (size_t i = 0; i < survey->size; i++) {
    const float *color = survey->photo->pixels[i];
    double *sum = sums[(int)(255 * fminf(color[0], fminf(color[1], color[2])))];
    for (int k = 0; k < 4; k++)
      sum[k] += k < 3 ? color[k] : 1;
  }
  for (int level = 255; level >= 0 && 20 * total[3] < (double)survey->size; level--)
    for (int k = 0; k < 4; k++)
      total[k] += sums[level][k];
  for (int k = 0; k < 3; k++)
    survey->white[k] = (float)(total[k] / total[3]);
}

// A line is darker than what lies on both sides of it, which the edge of a shadow is not.
static void find_marks(struct survey *survey) {
  int width = survey->photo->width, height = survey->photo->height;
  int widest = LARGER(LARGER(width, height) / 120, 2);
  float *tones = survey->tones = allocate(survey->size, sizeof *tones);
  for (size_t i = 0; i < survey->size; i++)
    tones[i] = tone_of(survey->photo->pixels[i], survey->white);
  photo_filter(tones, width, height, 1, FILTER_MEAN);
  float *round = duplicate(tones, survey->size, sizeof *round);
  photo_filter(round, width, height, EDGE_PIXELS, FILTER_MOST);
  for (size_t i = 0; i < survey->size; i++) {
    survey->edges.in[i] = tones[i] < EDGE_TONE * round[i];
    survey->tinted.in[i] = hue_apart(survey->photo->pixels[i], survey->white) > FAR_HUE;
  }
  photo_filter(round, width, height, widest - EDGE_PIXELS, FILTER_MOST);
  photo_filter(round, width, height, widest, FILTER_LEAST);
  for (size_t i = 0; i < survey->size; i++)
    survey->lines.in[i] = tones[i] < LINE_TONE * round[i];
  free(round);
}

// Large, smooth, pale and of the paper's hue.
static struct mask find_bare_paper(const struct survey *survey) {
  struct mask bare = mask_copy(&survey->edges);
  for (size_t i = 0; i < survey->size; i++)
    bare.in[i] = !bare.in[i] && !survey->tinted.in[i];
  mask_shrink(&bare, 1);
  struct mask_parts parts = mask_find_parts(&bare);
  double *tones = allocate((size_t)parts.count + 1, sizeof *tones);
  for (size_t i = 0; i < survey->size; i++)
    tones[parts.numbers[i]] += survey->tones[i];
  for (size_t i = 0; i < survey->size; i++) {
    size_t area = parts.areas[parts.numbers[i]];
    bare.in[i] &= 100 * area > survey->size && tones[parts.numbers[i]] > 0.38 * (double)area;
  }
  free(tones);
  mask_parts_free(&parts);
  return bare;
}

// The convex hull of the bare paper, less a rim where that ends inside the picture.
static struct mask find_sheet(const struct survey *survey) {
  struct mask sheet = find_bare_paper(survey);
  double ways[HULL_SIDES][2], reaches[HULL_SIDES];
  bool found = mask_area(&sheet) > 0;
  for (int side = 0; side < HULL_SIDES; side++) {
    sincos(2 * M_PI * (side + 0.5) / HULL_SIDES, &ways[side][1], &ways[side][0]);
    reaches[side] = found ? -INFINITY : INFINITY;
  }
  for (int i = 0; i < (int)survey->size; i++) {
    int x = i % sheet.width, y = i / sheet.width;
    if (sheet.in[i] && !(mask_at(&sheet, x - 1, y) && mask_at(&sheet, x + 1, y)))
      for (int side = 0; side < HULL_SIDES; side++)
        reaches[side] = fmax(reaches[side], x * ways[side][0] + y * ways[side][1] + 0.5);
  }
  for (int y = 0; y < sheet.height; y++) {
    double from = -INFINITY, to = INFINITY;
    for (int side = 0; side < HULL_SIDES; side++) {
      double end = (reaches[side] - y * ways[side][1]) / ways[side][0];
      from = ways[side][0] < 0 ? fmax(from, end) : from;
      to = ways[side][0] > 0 ? fmin(to, end) : to;
    }
    for (int x = 0; x < sheet.width; x++)
      sheet.in[y * sheet.width + x] = x >= from && x <= to;
  }
  mask_shrink(&sheet, LARGER(sheet.width, sheet.height) / 100.0);
  return sheet;
}

// The paper's colour everywhere, from what shows of it outside all that is `marked`.
static struct photo find_light(const struct survey *survey, const struct mask *marked,
                               const struct mask *sheet) {
  struct mask bare = mask_copy(marked);
  mask_grow(&bare, EDGE_PIXELS);
  mask_fill_holes(&bare);
  for (size_t i = 0; i < survey->size; i++)
    bare.in[i] = !bare.in[i] && sheet->in[i];
  struct photo light = photo_fill_in(survey->photo, &bare);
  mask_free(&bare);
  return light;
}

// At a shadow's edge the light is unsure, so a pixel is held against the darkest paper near it.
static void judge_by_light(const struct survey *survey, const struct photo *light,
                           const struct mask *sheet, struct mask *ink) {
  float *darkest = allocate(survey->size, sizeof *darkest);
  for (size_t i = 0; i < survey->size; i++)
    darkest[i] = tone_of(light->pixels[i], survey->white);
  photo_filter(darkest, light->width, light->height, 1, FILTER_MEAN);
  photo_filter(darkest, light->width, light->height, 4 * EDGE_PIXELS, FILTER_LEAST);
  for (size_t i = 0; i < survey->size; i++) {
    const float *color = survey->photo->pixels[i];
    // Blurring widens a strong line, and the pixel's own tone takes that back.
    bool pale = tone_of(color, survey->white) > (1 + LINE_TONE) / 2 * darkest[i];
    ink->in[i] = sheet->in[i] &&
                 ((!pale && (survey->lines.in[i] || survey->tones[i] < AREA_TONE * darkest[i])) ||
                  hue_apart(color, light->pixels[i]) > NEAR_HUE);
  }
  free(darkest);
}

// At first every sharp edge counts as ink. That shows enough paper to tell the light, and by the
// light, shadows are told from ink.
struct mask paper_find_ink(struct photo *photo, struct mask *sheet) {
  struct mask ink = mask_create(photo->width, photo->height);
  struct survey survey = {photo, mask_size(&ink), .lines = mask_copy(&ink),
                          .edges = mask_copy(&ink), .tinted = mask_copy(&ink)};
  find_white(&survey);
  find_marks(&survey);
  *sheet = find_sheet(&survey);
  for (size_t i = 0; i < survey.size; i++)
    ink.in[i] = sheet->in[i] && (survey.lines.in[i] || survey.edges.in[i] || survey.tinted.in[i]);
  struct photo light = {0};
  for (int round = 0; round < 2; round++) {
    free(light.pixels);
    light = find_light(&survey, &ink, sheet);
    judge_by_light(&survey, &light, sheet, &ink);
  }
  for (size_t i = 0; i < survey.size; i++)
    for (int k = 0; k < 3; k++)
      photo->pixels[i][k] = fminf(photo->pixels[i][k] / fmaxf(light.pixels[i][k], GLARE), 1);
  free(light.pixels);
  free(survey.tones);
  mask_free(&survey.lines);
  mask_free(&survey.edges);
  mask_free(&survey.tinted);
  return ink;
}
