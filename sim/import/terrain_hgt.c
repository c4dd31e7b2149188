// SRTM tiles: one degree square, in big-endian shorts, with the place in the file's name.
#include "protocol/support/file.h"
#include "sim/import/terrain_raster.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Of the southern edge, from a name that holds something like N36W085; the equator without one.
static double latitude_in(const char *name) {
  for (; *name; name++)
    if (strchr("NnSs", *name) && strspn(name + 1, "0123456789") == 2 && name[3] &&
        strchr("EeWw", name[3]))
      return (double)strtol(name + 1, NULL, 10) * (toupper(*name) == 'S' ? -1 : 1);
  return -0.5;
}

bool raster_read_hgt(const char *name, struct bytes *file, struct raster *raster,
                     struct error *error) {
  size_t rows = (size_t)lround(sqrt((double)file->size / 2)), columns = rows;
  if (file->size == (size_t)2 * 1801 * 3601) { // tiles beyond 50° have half the columns
    columns = 1801;
    rows = 3601;
  }
  if (2 * columns * rows != file->size)
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s: its %zu bytes are no square of 16-bit heights, such as 1201² or 3601²; it "
                  "may be cut short or still zipped",
                  name, file->size);
  if (!raster_create(raster, (double)columns, (double)rows, error))
    return REFUSE_IN(error, "%s", name);
  for (size_t i = 0; i < columns * rows; i++)
    raster->field.heights[i] = (int16_t)(file->data[2 * i] << 8 | file->data[2 * i + 1]);
  raster->units.cells = CELLS_DEGREES;
  raster_place(raster, (double[]){0, latitude_in(path_name(name)) + 1},
               (double[]){1 / ((double)columns - 1), 1 / ((double)rows - 1)});
  return true;
}
