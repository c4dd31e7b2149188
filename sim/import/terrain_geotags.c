#include "sim/import/terrain_geotags.h"

#include "sim/import/terrain_geokeys.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  TAG_PIXEL_SCALE = 33550,
  TAG_TIE_POINT = 33922,
  TAG_TRANSFORMATION = 34264,
  TAG_KEYS = 34735,
  TAG_KEY_DOUBLES = 34736,
  TAG_KEY_TEXT = 34737,
  TAG_GDAL_METADATA = 42112,
  TAG_GDAL_NO_DATA = 42113,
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

// With a system of heights, the band's scale and offset are the third axis of the placement.
static void read_height_scale(TIFF *tiff, struct band *band) {
  struct tag scale = find_tag(tiff, TAG_PIXEL_SCALE, TIFF_DOUBLE);
  struct tag tie = find_tag(tiff, TAG_TIE_POINT, TIFF_DOUBLE);
  const double *step = scale.values, *t = tie.values;
  if (scale.count >= 3 && tie.count >= 6 && step[2] != 0) {
    band->scale = step[2];
    band->offset = t[5] - t[2] * step[2];
  }
}

static void read_no_data(struct tag tag, struct band *band) {
  char text[64], *end;
  snprintf(text, sizeof text, "%.*s", (int)tag.count, tag.count ? (const char *)tag.values : "");
  double number = strtod(text, &end);
  band->no_data = end == text ? NAN : number;
}

bool geotags_read(TIFF *tiff, struct raster *raster, struct error *error) {
  if (geokeys_read(find_tag(tiff, TAG_KEYS, TIFF_SHORT),
                   find_tag(tiff, TAG_KEY_DOUBLES, TIFF_DOUBLE),
                   find_tag(tiff, TAG_KEY_TEXT, TIFF_ASCII), raster))
    read_height_scale(tiff, &raster->band);
  read_no_data(find_tag(tiff, TAG_GDAL_NO_DATA, TIFF_ASCII), &raster->band);
  struct tag xml = find_tag(tiff, TAG_GDAL_METADATA, TIFF_ASCII);
  struct error fault;
  if (xml.count &&
      !raster_read_gdal_xml(xml.values, strnlen(xml.values, xml.count), raster, &fault))
    snprintf(raster->doubt, sizeof raster->doubt, "its GDAL metadata is ignored: %s",
             fault.message);
  return read_place(tiff, raster, error);
}
