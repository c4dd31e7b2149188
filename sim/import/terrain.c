#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "sim/import/terrain_raster.h"

#include <math.h>

#define HEIGHT_LIMIT 1e6
#define EARTH_RADIUS 6378137.0 // metres, at the equator
#define USUAL_CELL 30.0        // metres, for a file that gives none
#define EARTHLY_RELIEF 10000.  // metres

static const struct {
  const char *extension;
  raster_reader *read;
} formats[] = {
    {".asc", raster_read_ascii}, {".grd", raster_read_ascii}, {".txt", raster_read_ascii},
    {".tif", raster_read_tiff},  {".tiff", raster_read_tiff}, {".hgt", raster_read_hgt},
    {".png", raster_read_png},
};

static raster_reader *reader_for(const char *path, struct error *error) {
  for (size_t i = 0; i < COUNT_OF(formats); i++)
    if (path_has_extension(path, formats[i].extension))
      return formats[i].read;
  error_set(error, ERROR_UNSUPPORTED,
            "%s: a terrain is an ESRI ASCII grid (.asc), a GeoTIFF (.tif), an SRTM tile (.hgt) or "
            "a PNG",
            path);
  return NULL;
}

bool is_terrain_file(const char *path) {
  struct error error;
  return reader_for(path, &error) != NULL;
}

bool raster_create(struct raster *raster, double columns, double rows, struct error *error) {
  if (!(columns >= 2 && rows >= 2))
    return REFUSE(error, ERROR_BAD_FILE, "it has %.0f × %.0f points, and a terrain needs 2 × 2",
                  columns, rows);
  if (fmax(columns, rows) > TERRAIN_SIDE_LIMIT || columns * rows > TERRAIN_POINT_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "its %.0f × %.0f points are over the limit of %d a side and %d in all; crop it "
                  "or lower its resolution",
                  columns, rows, TERRAIN_SIDE_LIMIT, TERRAIN_POINT_LIMIT);
  raster->field = height_field_create((uint32_t)columns, (uint32_t)rows);
  return true;
}

void raster_place(struct raster *raster, const double first[2], const double step[2]) {
  raster->placed = true;
  raster->step[0] = step[0];
  raster->step[1] = step[1];
  raster->middle[0] = first[0] + step[0] * (raster->field.columns - 1) / 2;
  raster->middle[1] = first[1] - step[1] * (raster->field.rows - 1) / 2;
}

static double metres_of_height(const struct raster *raster) {
  return raster->band.metres ? raster->band.metres : raster->units.height_metres;
}

// Writers mark gaps with the least short or float, often without saying so.
static bool decode_heights(struct raster *raster, size_t *holes, struct error *error) {
  struct height_field *field = &raster->field;
  const struct band *band = &raster->band;
  double metres = metres_of_height(raster) ? metres_of_height(raster) : 1;
  size_t count = height_field_count(field);
  for (size_t i = 0; i < count; i++) {
    float value = field->heights[i];
    float height = field->heights[i] = (float)((value * band->scale + band->offset) * metres);
    if (!(fabsf(value) < 1e30f) || value == INT16_MIN || value == (float)band->no_data) {
      field->heights[i] = NAN;
      ++*holes;
    } else if (!(fabsf(height) <= HEIGHT_LIMIT)) {
      return REFUSE(error, ERROR_BAD_FILE,
                    "the height in row %zu, column %zu is %g m; if that stands for no data, the "
                    "file must say so",
                    i / field->columns + 1, i % field->columns + 1, height);
    }
  }
  return *holes < count || REFUSE(error, ERROR_BAD_FILE, "none of its points has data");
}

static void flip(struct height_field *field, int axis) {
  size_t columns = field->columns, rows = field->rows;
  for (size_t y = 0; y < (axis ? rows / 2 : rows); y++) {
    for (size_t x = 0; x < (axis ? columns : columns / 2); x++) {
      float *a = field->heights + y * columns + x, kept = *a;
      float *b = field->heights + (axis ? (rows - 1 - y) * columns + x : (y + 1) * columns - 1 - x);
      *a = *b;
      *b = kept;
    }
  }
}

static bool fits_the_globe(const struct raster *raster) {
  double half_height = fabs(raster->step[1]) * (raster->field.rows - 1) / 2;
  return fabs(raster->middle[0]) <= 360 && fabs(raster->middle[1]) + half_height <= 90.5;
}

// Read as metres, it would be finer than any survey, or a needle far taller than it is wide.
static bool looks_like_degrees(const struct raster *raster, double relief) {
  double step = fabs(raster->step[0]);
  double length = step * LARGER(raster->field.columns, raster->field.rows);
  return fits_the_globe(raster) && (step < 0.009 || (step < 0.09 && relief > 10 * length));
}

// On the WGS 84 ellipsoid, by its radii of curvature.
static void degrees_to_metres(double cell[2], double latitude) {
  const double eccentricity_squared = 0.00669437999014, radian = M_PI / 180;
  double sine = sin(latitude * radian), w = sqrt(1 - eccentricity_squared * sine * sine);
  cell[0] *= radian * EARTH_RADIUS * cos(latitude * radian) / w;
  cell[1] *= radian * EARTH_RADIUS * (1 - eccentricity_squared) / (w * w * w);
}

static void lengths_to_metres(double cell[2], const struct raster *raster) {
  double metres = raster->units.cell_metres ? raster->units.cell_metres : 1;
  if (raster->units.web_mercator) // its metres are true only at the equator
    metres /= cosh(metres * raster->middle[1] / EARTH_RADIUS);
  cell[0] *= metres;
  cell[1] *= metres;
}

static bool size_cells(struct raster *raster, bool *in_degrees, struct error *error) {
  struct height_field *field = &raster->field;
  float low, high;
  height_field_range(field, &low, &high);
  double relief = high - low, *cell = field->cell;
  if (!raster->placed) {
    // A painted height map uses all 16 bits, and must be wide enough to look like land.
    cell[0] = cell[1] =
        relief > EARTHLY_RELIEF ? 6 * relief / LARGER(field->columns, field->rows) : USUAL_CELL;
    return true;
  }
  for (int axis = 0; axis < 2; axis++) {
    cell[axis] = fabs(raster->step[axis]);
    if (raster->step[axis] < 0)
      flip(field, axis);
  }
  *in_degrees = raster->units.cells ? raster->units.cells == CELLS_DEGREES
                                    : looks_like_degrees(raster, relief);
  if (*in_degrees && !fits_the_globe(raster))
    return REFUSE(error, ERROR_BAD_FILE, "it is said to be in degrees, but lies about (%g, %g)",
                  raster->middle[0], raster->middle[1]);
  if (*in_degrees)
    degrees_to_metres(cell, raster->middle[1]);
  else
    lengths_to_metres(cell, raster);
  return (cell[0] >= 1e-4 && cell[0] <= 1e6 && cell[1] >= 1e-4 && cell[1] <= 1e6) ||
         REFUSE(error, ERROR_BAD_FILE,
                "its cells are %g × %g m; they must be from 0.1 mm to 1,000 km", cell[0], cell[1]);
}

static void warn_of_doubts(const char *name, const struct raster *raster) {
  if (raster->doubt[0])
    log_warning("%s: %s", name, raster->doubt);
  bool in_feet =
      raster->units.cells == CELLS_LENGTHS && fabs(raster->units.cell_metres - 0.3048) < 0.001;
  if (in_feet && !metres_of_height(raster))
    log_warning("%s: its cells are in feet, but its heights name no unit, and are taken as metres. "
                "To name one, run gdal_edit.py -units ft (or m) on it",
                name);
}

static bool read_terrain(const char *name, struct bytes *file, bool with_side_files,
                         struct height_field *field, struct terrain_notes *notes,
                         struct error *error) {
  struct raster raster = {.band = {.scale = 1, .no_data = NAN}};
  struct terrain_notes found = {0};
  raster_reader *read = reader_for(name, error);
  bool ok = read && (file->size || REFUSE(error, ERROR_BAD_FILE, "%s: the file is empty", name)) &&
            read(name, file, &raster, error) &&
            (!with_side_files || raster_read_side_files(name, &raster, error)) &&
            ((decode_heights(&raster, &found.filled, error) &&
              size_cells(&raster, &found.in_degrees, error)) ||
             REFUSE_IN(error, "%s", name));
  if (ok && with_side_files)
    warn_of_doubts(name, &raster);
  if (ok)
    height_field_fill(&raster.field);
  else
    height_field_free(&raster.field);
  *field = raster.field;
  if (notes)
    *notes = found;
  return ok;
}

bool terrain_parse(const char *name, struct bytes *file, struct height_field *field,
                   struct terrain_notes *notes, struct error *error) {
  return read_terrain(name, file, false, field, notes, error);
}

bool terrain_import(const char *path, struct height_field *field, struct terrain_notes *notes,
                    struct error *error) {
  struct bytes file = {0};
  *field = (struct height_field){0};
  bool ok = reader_for(path, error) && file_read(path, TERRAIN_FILE_LIMIT, &file, error) &&
            read_terrain(path, &file, true, field, notes, error);
  bytes_free(&file);
  return ok;
}
