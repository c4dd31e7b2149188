// The first band of a TIFF's first image, in strips or tiles. libtiff undoes the compression, the
// predictor and the byte order.
#include "protocol/support/memory.h"
#include "sim/import/terrain_geotags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_LIMIT = 8 * TERRAIN_POINT_LIMIT }; // bytes in a strip or a tile

struct source {
  const struct bytes *file;
  uint64_t position;
  char complaint[256]; // libtiff's first
};

static tmsize_t source_read(thandle_t handle, void *out, tmsize_t size) {
  struct source *source = handle;
  if (source->position >= source->file->size || size <= 0)
    return 0;
  size_t count = SMALLER((size_t)size, source->file->size - source->position);
  memcpy(out, source->file->data + source->position, count);
  source->position += count;
  return (tmsize_t)count;
}

static toff_t source_size(thandle_t handle) {
  return ((struct source *)handle)->file->size;
}

static toff_t source_seek(thandle_t handle, toff_t offset, int whence) {
  struct source *source = handle;
  toff_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? source->position : source->file->size;
  return source->position = from + offset;
}

static int source_close(thandle_t handle) {
  (void)handle;
  return 0;
}

// Warnings, which come with no source, are mostly about GeoTIFF's own tags.
static int keep_complaint(TIFF *tiff, void *context, const char *module, const char *format,
                          va_list arguments) {
  (void)tiff;
  (void)module;
  struct source *source = context;
  if (source && !source->complaint[0])
    vsnprintf(source->complaint, sizeof source->complaint, format, arguments);
  return 1;
}

static TIFF *open_source(struct source *source) {
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  TIFFOpenOptionsSetMaxSingleMemAlloc(options, BLOCK_LIMIT);
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_complaint, source);
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_complaint, NULL);
  TIFF *tiff = TIFFClientOpenExt("TIFF", "rm", source, source_read, source_read, source_seek,
                                 source_close, source_size, NULL, NULL, options);
  TIFFOpenOptionsFree(options);
  return tiff;
}

struct samples {
  uint16_t format, bits, stride; // the stride is in samples
  struct height_coding coding;
};

static bool read_format(TIFF *tiff, struct samples *samples, struct error *error) {
  uint16_t planes = 0, colours = PHOTOMETRIC_MINISBLACK;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &samples->format);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &samples->bits);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples->stride);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
  TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &colours);
  if (planes == PLANARCONFIG_SEPARATE)
    samples->stride = 1;
  if (colours > PHOTOMETRIC_MINISBLACK)
    return REFUSE(error, ERROR_BAD_FILE, "it is a colour picture; a terrain has a band of heights");
  int bits = samples->bits;
  bool whole = samples->format == SAMPLEFORMAT_UINT || samples->format == SAMPLEFORMAT_INT;
  return (whole && (bits == 8 || bits == 16 || bits == 32)) ||
         (samples->format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64)) ||
         REFUSE(error, ERROR_UNSUPPORTED,
                "its samples have %d bits in format %d; heights are integers of 8, 16 or 32 bits, "
                "or floats of 32 or 64",
                bits, samples->format);
}

static float height_at(const struct samples *samples, const void *block, size_t pixel) {
  size_t i = pixel * samples->stride;
  bool is_signed = samples->format == SAMPLEFORMAT_INT;
  double value;
  if (samples->format == SAMPLEFORMAT_IEEEFP)
    value = samples->bits == 32 ? ((const float *)block)[i] : ((const double *)block)[i];
  else if (samples->bits == 32)
    value = is_signed ? ((const int32_t *)block)[i] : (double)((const uint32_t *)block)[i];
  else if (samples->bits == 16)
    value = is_signed ? ((const int16_t *)block)[i] : ((const uint16_t *)block)[i];
  else
    value = is_signed ? ((const int8_t *)block)[i] : ((const uint8_t *)block)[i];
  const struct height_coding *coding = &samples->coding;
  return (float)value == (float)coding->no_data ? NAN
                                                : (float)(value * coding->scale + coding->offset);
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
  size_t line = (size_t)width * samples->stride * (samples->bits / 8);
  if (!line || !height || (double)line * height > BLOCK_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "it claims blocks of %u × %u points", width, height);
  void *block = allocate(height, line);
  bool ok = true;
  for (uint32_t top = 0, index = 0; ok && top < field->rows; top += height) {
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
        for (size_t x = 0; x < SMALLER(width, field->columns - left); x++)
          field->heights[(top + y) * field->columns + left + x] =
              left_out ? NAN : height_at(samples, block, y * width + x);
    }
  }
  free(block);
  return ok;
}

static bool read_image(TIFF *tiff, struct raster *raster, struct error *error) {
  uint32_t columns = 0, rows = 0;
  struct samples samples = {0};
  TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &columns);
  TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &rows);
  return read_format(tiff, &samples, error) && raster_create(raster, columns, rows, error) &&
         geotags_read(tiff, raster, &samples.coding, error) &&
         read_blocks(tiff, &samples, &raster->field, error);
}

bool raster_read_tiff(const char *name, struct bytes *file, struct raster *raster,
                      struct error *error) {
  struct source source = {file};
  TIFF *tiff = open_source(&source);
  bool ok = tiff ? read_image(tiff, raster, error)
                 : REFUSE(error, ERROR_BAD_FILE, "it is not a TIFF image, or is cut short");
  if (tiff)
    TIFFClose(tiff);
  if (ok)
    return true;
  struct error cause = *error;
  return source.complaint[0]
             ? REFUSE(error, cause.code, "%s: %s (%s)", name, cause.message, source.complaint)
             : REFUSE_IN(error, "%s", name);
}
