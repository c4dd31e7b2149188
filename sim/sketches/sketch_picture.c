#include "sim/sketches/sketch_picture.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { LONG_SIDE = 256, MARGIN = 6 };
#define PEN_PIXELS 3.6

struct sketch_frame sketch_frame(const struct sketch *sketch) {
  double low[2], high[2], scale = (LONG_SIDE - 2 * MARGIN) / sketch_bounds(sketch, low, high);
  return (struct sketch_frame){{low[0] - MARGIN / scale, low[1] - MARGIN / scale},
                               scale,
                               (int)round((high[0] - low[0]) * scale) + 2 * MARGIN,
                               (int)round((high[1] - low[1]) * scale) + 2 * MARGIN};
}

struct canvas {
  struct sketch_frame frame;
  float *cover;       // by the line that is being drawn
  const float *clear; // optional: where this is 0, the cover does not matter
  int top, bottom;    // the rows that have any
};

// In each row it visits only what lies near the part of the segment that is near that row.
static void draw_segment(struct canvas *canvas, const double *from, const double *to,
                         double width) {
  struct sketch_frame frame = canvas->frame;
  double x0 = (from[0] - frame.corner[0]) * frame.scale - 0.5, dx = (to[0] - from[0]) * frame.scale;
  double y0 = (from[1] - frame.corner[1]) * frame.scale - 0.5, dy = (to[1] - from[1]) * frame.scale;
  double reach = width / 2 + 0.5, per_square = 1 / fmax(dx * dx + dy * dy, 1e-12);
  int top = (int)CLAMPED(ceil(y0 + fmin(dy, 0) - reach), 0, frame.height);
  int bottom = (int)CLAMPED(ceil(y0 + fmax(dy, 0) + reach), 0, frame.height);
  canvas->top = SMALLER(canvas->top, top);
  canvas->bottom = LARGER(canvas->bottom, bottom);
  for (int y = top; y < bottom; y++) {
    double ends[2] = {0, dx};
    for (int k = 0; k < 2 && fabs(dy) > 1e-6; k++)
      ends[k] = dx * CLAMPED((y - y0 + (k ? reach : -reach)) / dy, 0, 1);
    int left = (int)CLAMPED(ceil(x0 + fmin(ends[0], ends[1]) - reach), 0, frame.width);
    int right = (int)CLAMPED(ceil(x0 + fmax(ends[0], ends[1]) + reach), 0, frame.width);
    for (int x = left, at = y * frame.width + left; x < right; x++, at++) {
      if (canvas->cover[at] == 1 || (canvas->clear && canvas->clear[at] == 0))
        continue;
      double along = CLAMPED(((x - x0) * dx + (y - y0) * dy) * per_square, 0, 1);
      double across = x - x0 - along * dx, down = y - y0 - along * dy;
      float cover = (float)(reach - sqrt(across * across + down * down));
      canvas->cover[at] = CLAMPED(cover, canvas->cover[at], 1);
    }
  }
}

struct mask sketch_shape(const struct sketch *sketch, struct sketch_frame frame) {
  const struct sketch_line *line = &sketch->outline;
  struct mask shape = mask_create(frame.width, frame.height);
  struct canvas canvas = {frame, allocate(mask_size(&shape), sizeof(float))};
  for (int i = 0; i < line->count; i++)
    draw_segment(&canvas, line->points[i], line->points[(i + 1) % line->count], PEN_PIXELS);
  for (size_t i = 0; i < mask_size(&shape); i++)
    shape.in[i] = canvas.cover[i] >= 0.5f;
  mask_fill_holes(&shape);
  free(canvas.cover);
  return shape;
}

// From the last stroke to the first, so that what is painted over costs next to nothing.
struct pixels sketch_colors(const struct sketch *sketch, struct sketch_frame frame,
                            const struct mask *shape) {
  size_t size = mask_size(shape);
  float *clear = allocate(size, sizeof *clear), (*colors)[3] = allocate(size, sizeof *colors);
  struct canvas canvas = {frame, allocate(size, sizeof(float)), clear};
  for (size_t i = 0; i < size; i++)
    clear[i] = 1;
  for (int number = sketch->stroke_count; number--;) {
    const struct sketch_line *stroke = &sketch->strokes[number];
    canvas.top = frame.height;
    canvas.bottom = 0;
    for (int i = 0; i < stroke->count; i++)
      draw_segment(&canvas, stroke->points[LARGER(i - 1, 0)], stroke->points[i],
                   fmax(stroke->width * frame.scale, 1));
    for (int at = canvas.top * frame.width; at < canvas.bottom * frame.width; at++) {
      float share = canvas.cover[at] * clear[at];
      for (int k = 0; k < 3 && share > 0; k++)
        colors[at][k] += share * (float)stroke->color[k];
      clear[at] -= share;
      canvas.cover[at] = 0;
    }
  }
  struct pixels pixels = {allocate(size, 4), frame.width, frame.height, 4};
  for (size_t i = 0; i < size; i++) {
    for (int k = 0; k < 3; k++)
      pixels.data[4 * i + k] =
          (uint8_t)lrint(255 * fmin(colors[i][k] + clear[i] * sketch->outline.color[k], 1));
    pixels.data[4 * i + 3] = shape->in[i] ? 255 : 0;
  }
  free(clear);
  free(colors);
  free(canvas.cover);
  return pixels;
}
