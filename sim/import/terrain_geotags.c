#include "sim/import/terrain_geotags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  TAG_PIXEL_SCALE = 33550,
  TAG_TIE_POINT = 33922,
  TAG_TRANSFORMATION = 34264,
  TAG_KEYS = 34735,
  TAG_GDAL_METADATA = 42112,
  TAG_GDAL_NO_DATA = 42113,
};
enum { KEY_MODEL = 1024, KEY_PROJECTION = 3072, KEY_MAP_UNITS = 3076, KEY_HEIGHT_UNITS = 4099 };
enum { MODEL_PROJECTED = 1, MODEL_GEOGRAPHIC = 2, WEB_MERCATOR = 3857 };

struct tag {
  const void *values;
  uint32_t count; // 0 if it is missing or of another type
};

// libtiff makes up a description for each tag that it does not know, which says how to ask for it.
static struct tag find_tag(TIFF *tiff, uint32_t number, TIFFDataType type) {
  const TIFFField *field = TIFFFindField(tiff, number, TIFF_ANY);
  struct tag tag = {0};
  uint16_t short_count = 0;
  if (!field || TIFFFieldDataType(field) != type)
    return tag;
  if (!TIFFFieldPassCount(field)) {
    if (type == TIFF_ASCII && TIFFGetField(tiff, number, &tag.values) && tag.values)
      tag.count = (uint32_t)strlen(tag.values);
  } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
    TIFFGetField(tiff, number, &tag.count, &tag.values);
  } else if (TIFFGetField(tiff, number, &short_count, &tag.values)) {
    tag.count = short_count;
  }
  return tag.values ? tag : (struct tag){0};
}

// After a header of four shorts, each key has four: its number, 0, 1 and its value.
static int find_key(struct tag keys, int number) {
  const uint16_t *shorts = keys.values;
  for (uint32_t i = 4; i + 4 <= keys.count; i += 4)
    if (shorts[i] == number && !shorts[i + 1])
      return shorts[i + 3];
  return 0;
}

static double metres_in(int unit) {
  enum { FOOT = 9002, SURVEY_FOOT = 9003, KILOMETRE = 9036 };
  return unit == FOOT ? 0.3048 : unit == SURVEY_FOOT ? 1200 / 3937. : unit == KILOMETRE ? 1000 : 1;
}

static bool read_place(TIFF *tiff, struct raster *raster, struct error *error) {
  struct tag scale = find_tag(tiff, TAG_PIXEL_SCALE, TIFF_DOUBLE);
  struct tag tie = find_tag(tiff, TAG_TIE_POINT, TIFF_DOUBLE);
  struct tag matrix = find_tag(tiff, TAG_TRANSFORMATION, TIFF_DOUBLE);
  if (scale.count >= 2) {
    static const double untied[6];
    const double *step = scale.values, *t = tie.count >= 6 ? tie.values : untied;
    raster_place(raster, (double[]){t[3] + (0.5 - t[0]) * step[0], t[4] - (0.5 - t[1]) * step[1]},
                 step);
  } else if (matrix.count >= 16) {
    const double *m = matrix.values;
    if (fabs(m[1]) + fabs(m[4]) > 1e-6 * fabs(m[0]))
      return REFUSE(error, ERROR_UNSUPPORTED, "the grid is rotated; save it with north up");
    raster_place(raster, (double[]){m[3] + m[0] / 2, m[7] + m[5] / 2}, (double[]){m[0], -m[5]});
  }
  return true;
}

static void read_units(struct tag keys, struct raster *raster) {
  int model = find_key(keys, KEY_MODEL);
  if (model == MODEL_GEOGRAPHIC)
    raster->units = UNITS_DEGREES;
  if (model != MODEL_PROJECTED)
    return;
  raster->units = UNITS_METRES;
  double metres = metres_in(find_key(keys, KEY_MAP_UNITS));
  if (find_key(keys, KEY_PROJECTION) == WEB_MERCATOR) // its metres are true only at the equator
    metres /= cosh(raster->middle[1] / 6378137);
  raster->step[0] *= metres;
  raster->step[1] *= metres;
}

// The number that follows `mark` in a tag's text.
static double number_in(struct tag tag, const char *mark, double fallback) {
  const char *start = tag.count ? memmem(tag.values, tag.count, mark, strlen(mark)) : NULL;
  if (!start)
    return fallback;
  start += strlen(mark);
  char text[64], *end;
  snprintf(text, sizeof text, "%.*s", (int)((const char *)tag.values + tag.count - start), start);
  double number = strtod(text, &end);
  return end == text ? fallback : number;
}

bool geotags_read(TIFF *tiff, struct raster *raster, struct height_coding *coding,
                  struct error *error) {
  struct tag keys = find_tag(tiff, TAG_KEYS, TIFF_SHORT);
  struct tag metadata = find_tag(tiff, TAG_GDAL_METADATA, TIFF_ASCII);
  double metres = metres_in(find_key(keys, KEY_HEIGHT_UNITS));
  *coding =
      (struct height_coding){metres * number_in(metadata, "role=\"scale\">", 1),
                             metres * number_in(metadata, "role=\"offset\">", 0),
                             number_in(find_tag(tiff, TAG_GDAL_NO_DATA, TIFF_ASCII), "", NAN)};
  if (!read_place(tiff, raster, error))
    return false;
  read_units(keys, raster);
  return true;
}
