// The first band of a TIFF's first image, and its alpha or mask, in strips or tiles. libtiff undoes
// the compression, the predictor and the byte order.
#include "protocol/support/memory.h"
#include "sim/import/terrain_geotags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_LIMIT = 8 * TERRAIN_POINT_LIMIT }; // bytes in a strip or a tile
enum { DIRECTORY_LIMIT = 64 }; // searched for a mask, which may follow the overviews

struct cursor {
  const struct bytes *file;
  uint64_t position;
  char complaint[256]; // libtiff's first
};

static tmsize_t cursor_read(thandle_t handle, void *out, tmsize_t size) {
  struct cursor *cursor = handle;
  if (cursor->position >= cursor->file->size || size <= 0)
    return 0;
  size_t count = SMALLER((size_t)size, cursor->file->size - cursor->position);
  memcpy(out, cursor->file->data + cursor->position, count);
  cursor->position += count;
  return (tmsize_t)count;
}

static toff_t cursor_size(thandle_t handle) {
  return ((struct cursor *)handle)->file->size;
}

static toff_t cursor_seek(thandle_t handle, toff_t offset, int whence) {
  struct cursor *cursor = handle;
  toff_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? cursor->position : cursor->file->size;
  return cursor->position = from + offset;
}

static int cursor_close(thandle_t handle) {
  (void)handle;
  return 0;
}

// Warnings, which come with no cursor, are mostly about GeoTIFF's own tags.
static int keep_complaint(TIFF *tiff, void *context, const char *module, const char *format,
                          va_list arguments) {
  (void)tiff;
  (void)module;
  struct cursor *cursor = context;
  if (cursor && !cursor->complaint[0])
    vsnprintf(cursor->complaint, sizeof cursor->complaint, format, arguments);
  return 1;
}

static TIFF *open_source(struct cursor *cursor) {
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  TIFFOpenOptionsSetMaxSingleMemAlloc(options, BLOCK_LIMIT);
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_complaint, cursor);
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_complaint, NULL);
  TIFF *tiff = TIFFClientOpenExt("TIFF", "rm", cursor, cursor_read, cursor_read, cursor_seek,
                                 cursor_close, cursor_size, NULL, NULL, options);
  TIFFOpenOptionsFree(options);
  return tiff;
}

// One band of the current image.
struct samples {
  uint16_t format, bits, band, band_count;
  bool separate; // each band has blocks of its own
  bool is_mask;  // where it is 0 there is no data
};

static bool read_format(TIFF *tiff, struct samples *samples, struct error *error) {
  uint16_t planes = 0, colours = PHOTOMETRIC_MINISBLACK;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &samples->format);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &samples->bits);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples->band_count);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
  TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &colours);
  samples->separate = planes == PLANARCONFIG_SEPARATE;
  if (!samples->is_mask && colours > PHOTOMETRIC_MINISBLACK)
    return REFUSE(error, ERROR_BAD_FILE, "it is a colour picture; a terrain has a band of heights");
  int bits = samples->bits;
  bool whole = samples->format == SAMPLEFORMAT_UINT || samples->format == SAMPLEFORMAT_INT;
  return (whole && ((bits == 1 && samples->is_mask) || bits == 8 || bits == 16 || bits == 32)) ||
         (samples->format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64)) ||
         REFUSE(error, ERROR_UNSUPPORTED,
                "its samples have %d bits in format %d; heights are integers of 8, 16 or 32 bits, "
                "or floats of 32 or 64",
                bits, samples->format);
}

static double value_at(const struct samples *samples, const void *row, size_t i) {
  bool is_signed = samples->format == SAMPLEFORMAT_INT;
  if (samples->format == SAMPLEFORMAT_IEEEFP)
    return samples->bits == 32 ? ((const float *)row)[i] : ((const double *)row)[i];
  if (samples->bits == 32)
    return is_signed ? ((const int32_t *)row)[i] : (double)((const uint32_t *)row)[i];
  if (samples->bits == 16)
    return is_signed ? ((const int16_t *)row)[i] : ((const uint16_t *)row)[i];
  if (samples->bits == 8)
    return is_signed ? ((const int8_t *)row)[i] : ((const uint8_t *)row)[i];
  return ((const uint8_t *)row)[i / 8] >> (7 - i % 8) & 1;
}

// A row that was left out of a sparse file is NULL.
static void take_row(const struct samples *samples, const void *row, size_t count, float *heights) {
  for (size_t x = 0; x < count; x++) {
    size_t i = samples->separate ? x : x * samples->band_count + samples->band;
    double value = row ? value_at(samples, row, i) : NAN;
    if (!samples->is_mask)
      heights[x] = (float)value;
    else if (!(value > 0))
      heights[x] = NAN;
  }
}

// A strip is a tile as wide as the image.
static bool read_blocks(TIFF *tiff, const struct samples *samples, struct height_field *field,
                        struct error *error) {
  bool tiled = TIFFIsTiled(tiff);
  uint32_t width = field->columns, height = 0;
  if (tiled)
    TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
  TIFFGetFieldDefaulted(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &height);
  height = tiled ? height : SMALLER(height, field->rows);
  size_t line =
      ((size_t)width * (samples->separate ? 1 : samples->band_count) * samples->bits + 7) / 8;
  if (!line || !height || (double)line * height > BLOCK_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "it claims blocks of %u × %u points", width, height);
  uint8_t *block = allocate(height, line);
  uint32_t index = tiled ? TIFFComputeTile(tiff, 0, 0, 0, samples->band)
                         : TIFFComputeStrip(tiff, 0, samples->band);
  bool ok = true;
  for (uint32_t top = 0; ok && top < field->rows; top += height) {
    for (uint32_t left = 0; ok && left < field->columns; left += width, index++) {
      uint32_t rows = SMALLER(height, field->rows - top);
      tmsize_t size = (tmsize_t)(line * (tiled ? height : rows));
      int fault = 0;
      bool left_out = !TIFFGetStrileByteCountWithErr(tiff, index, &fault) && !fault; // sparse
      ok = left_out ||
           (tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index, block, size) == size ||
           REFUSE(error, ERROR_BAD_FILE, "the %s at row %u cannot be read",
                  tiled ? "tile" : "strip", top + 1);
      for (size_t y = 0; ok && y < rows; y++)
        take_row(samples, left_out ? NULL : block + y * line, SMALLER(width, field->columns - left),
                 field->heights + (top + y) * field->columns + left);
    }
  }
  free(block);
  return ok;
}

static bool read_alpha(TIFF *tiff, struct samples samples, struct height_field *field,
                       struct error *error) {
  uint16_t count = 0;
  const uint16_t *kinds = NULL;
  TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
  samples.is_mask = true;
  for (uint16_t i = 0; count < samples.band_count && i < count; i++) {
    samples.band = samples.band_count - count + i;
    if (kinds[i] == EXTRASAMPLE_ASSOCALPHA || kinds[i] == EXTRASAMPLE_UNASSALPHA)
      return read_blocks(tiff, &samples, field, error);
  }
  return true;
}

static bool has_size_of(TIFF *tiff, const struct height_field *field) {
  uint32_t columns = 0, rows = 0;
  TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &columns);
  TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &rows);
  return columns == field->columns && rows == field->rows;
}

static bool read_mask(TIFF *tiff, struct raster *raster, struct error *error) {
  struct samples samples = {.is_mask = true};
  return (has_size_of(tiff, &raster->field) ||
          REFUSE(error, ERROR_BAD_FILE, "it is not of the grid's size")) &&
         read_format(tiff, &samples, error) && read_blocks(tiff, &samples, &raster->field, error);
}

static bool find_mask(TIFF *tiff, const struct height_field *field) {
  for (int i = 0; i < DIRECTORY_LIMIT && TIFFReadDirectory(tiff); i++) {
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    if (kind == FILETYPE_MASK && has_size_of(tiff, field))
      return true;
  }
  return false;
}

static bool read_image(TIFF *tiff, struct raster *raster, struct error *error) {
  uint32_t columns = 0, rows = 0;
  struct samples samples = {0};
  TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &columns);
  TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &rows);
  return read_format(tiff, &samples, error) && raster_create(raster, columns, rows, error) &&
         geotags_read(tiff, raster, error) && read_blocks(tiff, &samples, &raster->field, error) &&
         read_alpha(tiff, samples, &raster->field, error) &&
         (!find_mask(tiff, &raster->field) || read_mask(tiff, raster, error) ||
          REFUSE_IN(error, "its mask"));
}

static bool read_file(const char *name, const struct bytes *file,
                      bool (*read)(TIFF *, struct raster *, struct error *), struct raster *raster,
                      struct error *error) {
  struct cursor cursor = {file};
  TIFF *tiff = open_source(&cursor);
  bool ok = tiff ? read(tiff, raster, error)
                 : REFUSE(error, ERROR_BAD_FILE, "it is not a TIFF image, or is cut short");
  if (tiff)
    TIFFClose(tiff);
  if (ok)
    return true;
  struct error cause = *error;
  return cursor.complaint[0]
             ? REFUSE(error, cause.code, "%s: %s (%s)", name, cause.message, cursor.complaint)
             : REFUSE_IN(error, "%s", name);
}

bool raster_read_tiff(const char *name, struct bytes *file, struct raster *raster,
                      struct error *error) {
  return read_file(name, file, read_image, raster, error);
}

bool raster_read_mask(const char *name, struct bytes *file, struct raster *raster,
                      struct error *error) {
  return read_file(name, file, read_mask, raster, error);
}
