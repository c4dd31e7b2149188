#include "sim/media/lettering.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <pango/pangocairo.h>
#include <string.h>

// Text is laid out at this size in pixels and then scaled, so that each font is loaded only once.
enum { EM = 64, SEARCH_STEPS = 8 };
#define MARGIN 0.06 // of the picture's shorter side

struct lettering {
  int columns, rows;
  PangoFontMap *fonts; // its own, since the usual one belongs to a thread
  PangoLayout *layout;
  cairo_surface_t *canvas;
  uint8_t *texels;
  struct media_params *drawn;
};

struct box {
  double x, y, width, height;
};

struct lettering *lettering_create(int columns, int rows) {
  struct lettering *lettering = allocate(1, sizeof *lettering);
  *lettering =
      (struct lettering){columns, rows, pango_cairo_font_map_new(),
                         .canvas = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, columns, rows),
                         .texels = allocate((size_t)columns * rows, 4)};
  PangoContext *context = pango_font_map_create_context(lettering->fonts);
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  pango_cairo_context_set_font_options(context, options);
  pango_context_set_round_glyph_positions(context, false);
  lettering->layout = pango_layout_new(context);
  cairo_font_options_destroy(options);
  g_object_unref(context);
  return lettering;
}

void lettering_free(struct lettering *lettering) {
  if (!lettering)
    return;
  g_object_unref(lettering->layout);
  g_object_unref(lettering->fonts);
  cairo_surface_destroy(lettering->canvas);
  free(lettering->texels);
  free(lettering->drawn);
  free(lettering);
}

static void set_text(PangoLayout *layout, const struct media_params *params) {
  char *name = g_utf8_make_valid(params->font, -1), *text = g_utf8_make_valid(params->text, -1);
  PangoFontDescription *font = pango_font_description_from_string(name);
  pango_font_description_set_absolute_size(font, EM * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_layout_set_text(layout, g_strchomp(text), -1);
  // Pango swaps left and right for a paragraph that reads from the right.
  bool swapped = pango_layout_get_direction(layout, 0) == PANGO_DIRECTION_RTL;
  pango_layout_set_alignment(layout, params->align == ALIGN_CENTRE ? PANGO_ALIGN_CENTER
                                     : (params->align == ALIGN_LEFT) != swapped
                                         ? PANGO_ALIGN_LEFT
                                         : PANGO_ALIGN_RIGHT);
  pango_font_description_free(font);
  g_free(name);
  g_free(text);
}

// Of the lines, and of any ink that reaches beyond them.
static struct box measure(PangoLayout *layout, double width) {
  pango_layout_set_width(layout, width < 1e6 ? (int)(width * PANGO_SCALE) : -1);
  PangoRectangle ink, lines;
  pango_layout_get_pixel_extents(layout, &ink, &lines);
  ink = ink.width ? ink : lines;
  double left = SMALLER(ink.x, lines.x), top = SMALLER(ink.y, lines.y);
  return (struct box){left, top, LARGER(ink.x + ink.width, lines.x + lines.width) - left,
                      LARGER(ink.y + ink.height, lines.y + lines.height) - top};
}

static double scale_to_fit(struct box text, struct box room, double most) {
  return fmin(most, fmin(room.width / fmax(text.width, 1), room.height / fmax(text.height, 1)));
}

// The width at which lines should break for the text to be largest. An author's own breaks are
// kept as the only ones, unless that would make it much smaller.
static double choose_width(PangoLayout *layout, struct box room, double most) {
  double unbroken = scale_to_fit(measure(layout, INFINITY), room, most);
  double low = unbroken, high = most;
  for (int i = 0; i < SEARCH_STEPS && low < high; i++) {
    double trial = i ? sqrt(low * high) : high;
    bool fits = scale_to_fit(measure(layout, room.width / trial), room, INFINITY) > 0.99 * trial;
    *(fits ? &low : &high) = trial;
  }
  double gain = strchr(pango_layout_get_text(layout), '\n') ? 2 : 1.1;
  return low > gain * unbroken ? room.width / low : INFINITY;
}

static void paint(struct lettering *lettering, const struct media_params *params) {
  double margin = MARGIN * SMALLER(lettering->columns, lettering->rows);
  struct box room = {margin, margin, lettering->columns - 2 * margin, lettering->rows - 2 * margin};
  double most = params->text_size * lettering->rows / EM;
  struct box text = measure(lettering->layout, choose_width(lettering->layout, room, most));
  double scale = scale_to_fit(text, room, most);
  double share = params->align == ALIGN_CENTRE ? 0.5 : params->align == ALIGN_RIGHT;
  cairo_t *pen = cairo_create(lettering->canvas);
  cairo_set_operator(pen, CAIRO_OPERATOR_CLEAR);
  cairo_paint(pen);
  cairo_set_operator(pen, CAIRO_OPERATOR_OVER);
  cairo_translate(pen, room.x + share * (room.width - scale * text.width),
                  room.y + 0.5 * (room.height - scale * text.height));
  cairo_scale(pen, scale, scale);
  cairo_move_to(pen, -text.x, -text.y);
  cairo_set_source_rgb(pen, params->color[0], params->color[1], params->color[2]);
  pango_cairo_show_layout(pen, lettering->layout);
  cairo_destroy(pen);
  cairo_surface_flush(lettering->canvas);
}

// Clear texels get the text's colour, so that no filter finds a dark fringe.
static void copy_texels(struct lettering *lettering, const double color[3]) {
  const uint8_t *data = cairo_image_surface_get_data(lettering->canvas);
  size_t stride = (size_t)cairo_image_surface_get_stride(lettering->canvas);
  uint8_t *out = lettering->texels, clear[4] = {0};
  for (int k = 0; k < 3; k++)
    clear[k] = (uint8_t)lround(255 * color[k]);
  for (int y = lettering->rows - 1; data && y >= 0; y--)
    for (int x = 0; x < lettering->columns; x++, out += 4) {
      uint32_t pixel = ((const uint32_t *)(data + stride * y))[x], alpha = pixel >> 24;
      memcpy(out, clear, sizeof clear);
      for (int k = 0; alpha && k < 3; k++)
        out[k] = (uint8_t)SMALLER((pixel >> (16 - 8 * k) & 255) * 255 / alpha, 255);
      out[3] = (uint8_t)alpha;
    }
}

static bool looks_the_same(const struct media_params *a, const struct media_params *b) {
  static const char *const names[] = {"text", "font", "color", "text_size", "align"};
  bool same = true;
  for (size_t i = 0; i < COUNT_OF(names); i++)
    same &= param_equal(params_find(&media_params_table, names[i]), a, b);
  return same;
}

const uint8_t *lettering_draw(struct lettering *lettering, const struct media_params *params,
                              int *missing) {
  if (lettering->drawn && looks_the_same(lettering->drawn, params))
    return NULL;
  free(lettering->drawn);
  lettering->drawn = duplicate(params, 1, sizeof *params);
  set_text(lettering->layout, params);
  paint(lettering, params);
  copy_texels(lettering, params->color);
  *missing = pango_layout_get_unknown_glyphs_count(lettering->layout);
  return lettering->texels;
}
