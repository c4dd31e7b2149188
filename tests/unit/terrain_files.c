#include "tests/unit/terrain_files.h"

#include <tiffio.h>

int known_height(uint32_t column, uint32_t row) {
  return 100 + (int)((column * 53 + row * 31 + column * row % 7 * 11) % 2901);
}

static struct path save(const char *name, struct bytes *file) {
  struct path path = scratch_file(name, file->data, file->size);
  bytes_free(file);
  return path;
}

struct path known_ascii(const char *name) {
  struct bytes text = {0};
  bytes_print(&text, "ncols %d\nnrows %d\nxllcorner 600000\nyllcorner 90000\ncellsize 30\n",
              KNOWN_COLUMNS, KNOWN_ROWS);
  for (uint32_t y = 0; y < KNOWN_ROWS; y++)
    for (uint32_t x = 0; x < KNOWN_COLUMNS; x++)
      bytes_print(&text, "%d%c", known_height(x, y), x + 1 < KNOWN_COLUMNS ? ' ' : '\n');
  return save(name, &text);
}

static void append_big_endian(struct bytes *bytes, uint32_t value, int size) {
  while (size--)
    bytes_append_number(bytes, value >> 8 * size & 255, 1);
}

struct path known_hgt(const char *name, uint32_t side) {
  struct bytes file = {0};
  for (uint32_t i = 0; i < side * side; i++)
    append_big_endian(&file, (uint32_t)known_height(i % side, i / side), 2);
  return save(name, &file);
}

// stb checks no sums, so they are left as zeros.
static void append_chunk(struct bytes *file, const char *type, struct bytes *data) {
  append_big_endian(file, (uint32_t)data->size, 4);
  bytes_append(file, type, 4);
  bytes_append(file, data->data, data->size);
  append_big_endian(file, 0, 4);
  data->size = 0;
}

struct path known_png(const char *name) {
  enum { SIZE = KNOWN_ROWS * (1 + 2 * KNOWN_COLUMNS) };
  struct bytes file = {0}, chunk = {0};
  bytes_append(&file, "\x89PNG\r\n\x1a\n", 8);
  append_big_endian(&chunk, KNOWN_COLUMNS, 4);
  append_big_endian(&chunk, KNOWN_ROWS, 4);
  bytes_append(&chunk, "\x10\0\0\0\0", 5);
  append_chunk(&file, "IHDR", &chunk);
  bytes_append(&chunk, "\x78\x01\x01", 3); // one stored block
  bytes_append_number(&chunk, SIZE, 2);
  bytes_append_number(&chunk, 0xffff - SIZE, 2);
  for (uint32_t y = 0; y < KNOWN_ROWS; y++) {
    append_big_endian(&chunk, 0, 1);
    for (uint32_t x = 0; x < KNOWN_COLUMNS; x++)
      append_big_endian(&chunk, (uint32_t)known_height(x, y), 2);
  }
  append_big_endian(&chunk, 0, 4);
  append_chunk(&file, "IDAT", &chunk);
  append_chunk(&file, "IEND", &chunk);
  bytes_free(&chunk);
  return save(name, &file);
}

static void set_geotags(TIFF *tiff, const struct tiff_options *options) {
  static const TIFFFieldInfo fields[] = {
      {33550, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "scale"},
      {33922, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "tie"},
      {34735, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_SHORT, FIELD_CUSTOM, 1, 1, "keys"},
      {42113, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "no data"},
  };
  TIFFMergeFieldInfo(tiff, fields, COUNT_OF(fields));
  if (options->no_data)
    TIFFSetField(tiff, 42113, options->no_data);
  if (!options->model)
    return;
  TIFFSetField(tiff, 33550, 3, (double[]){options->step[0], options->step[1], 0});
  TIFFSetField(tiff, 33922, 6, (double[]){0, 0, 0, 8, options->north, 0});
  TIFFSetField(
      tiff, 34735, 12,
      (uint16_t[]){1, 1, 0, 2, 1024, 0, 1, options->model, 4099, 0, 1, options->height_units});
}

static void append_sample(struct bytes *block, const struct tiff_options *options, uint32_t x,
                          uint32_t y) {
  bool hole = options->no_data && x == 5 && y == 7;
  double value = hole ? strtod(options->no_data, NULL) : known_height(x, y);
  if (options->format != SAMPLEFORMAT_IEEEFP)
    bytes_append_number(block, (uint64_t)(int64_t)value, (size_t)options->bits / 8);
  else if (options->bits == 32)
    bytes_append(block, &(float){(float)value}, 4);
  else
    bytes_append(block, &value, 8);
}

struct path known_tiff(const char *name, struct tiff_options options) {
  struct path path = scratch_path(name);
  TIFF *tiff = TIFFOpen(path.text, options.mode);
  require(tiff, "cannot write %s", path.text);
  uint32_t width = options.tiled ? 32 : KNOWN_COLUMNS, height = 16;
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, KNOWN_COLUMNS);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, KNOWN_ROWS);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, options.bits);
  TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, options.format);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  TIFFSetField(tiff, TIFFTAG_COMPRESSION, LARGER(options.compression, COMPRESSION_NONE));
  if (options.predictor)
    TIFFSetField(tiff, TIFFTAG_PREDICTOR, options.predictor);
  if (options.tiled)
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, width);
  TIFFSetField(tiff, options.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height);
  set_geotags(tiff, &options);
  for (uint32_t top = 0, index = 0; top < KNOWN_ROWS; top += height) {
    for (uint32_t left = 0; left < KNOWN_COLUMNS; left += width, index++) {
      struct bytes block = {0};
      for (uint32_t y = top; y < top + height && (options.tiled || y < KNOWN_ROWS); y++)
        for (uint32_t x = left; x < left + width; x++)
          append_sample(&block, &options, x, y);
      (options.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(tiff, index, block.data,
                                                                     (tmsize_t)block.size);
      bytes_free(&block);
    }
  }
  TIFFClose(tiff);
  return path;
}
