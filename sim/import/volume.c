#include "sim/import/volume.h"

#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "sim/import/npy_header.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const size_t FILE_LIMIT = sizeof(double) * VOLUME_SAMPLE_LIMIT + NPY_HEADER_LIMIT + 12;

static double half_value(uint64_t bits) {
  int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
  double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                : exponent     ? ldexp(1024 + fraction, exponent - 25)
                               : ldexp(fraction, -24);
  return bits >> 15 ? -size : size;
}

static double element_value(const struct npy_header *header, const uint8_t *element) {
  union {
    uint64_t bits;
    double wide;
    float single;
  } value = {0};
  memcpy(&value, element, header->size);
  int spare = 64 - 8 * (int)header->size;
  if (header->big_endian)
    value.bits = __builtin_bswap64(value.bits) >> spare;
  if (header->kind == 'f')
    return header->size == 8   ? value.wide
           : header->size == 4 ? value.single
                               : half_value(value.bits);
  if (header->kind == 'i')
    return (double)((int64_t)(value.bits << spare) >> spare);
  return header->kind == 'b' ? value.bits != 0 : (double)value.bits;
}

static bool check_shape(const struct npy_header *header, size_t available, struct error *error) {
  if (header->dimensions != 3)
    return REFUSE(error, ERROR_BAD_FILE, "a volume has 3 dimensions (z, y, x), and this has %d",
                  header->dimensions);
  uint64_t z = header->shape[0], y = header->shape[1], x = header->shape[2];
  if (!x || !y || !z)
    return REFUSE(error, ERROR_BAD_FILE, "it is empty: one of its sides is 0");
  if (LARGER(x, LARGER(y, z)) > VOLUME_SIDE_LIMIT || x * y * z > VOLUME_SAMPLE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "its %" PRIu64 " × %" PRIu64 " × %" PRIu64
                  " samples are over the limit of %d a side and %d in all",
                  z, y, x, VOLUME_SIDE_LIMIT, VOLUME_SAMPLE_LIMIT);
  size_t needed = x * y * z * header->size;
  return available >= needed ||
         REFUSE(error, ERROR_BAD_FILE, "it is cut short: %zu of its %zu bytes of samples are there",
                available, needed);
}

static bool convert(const struct npy_header *header, const uint8_t *elements, struct volume *volume,
                    struct error *error) {
  const uint32_t *size = volume->size;
  float *out = volume->values;
  for (size_t z = 0; z < size[2]; z++)
    for (size_t y = 0; y < size[1]; y++)
      for (size_t x = 0; x < size[0]; x++, out++) {
        size_t index = header->fortran_order ? (x * size[1] + y) * size[2] + z
                                             : (size_t)(out - volume->values);
        double value = element_value(header, elements + index * header->size);
        if (!(fabs(value) <= FLT_MAX))
          return REFUSE(error, ERROR_BAD_FILE,
                        "sample [%zu, %zu, %zu] is %g, not a finite 32-bit float", z, y, x, value);
        *out = (float)value;
        volume->min = SMALLER(volume->min, *out);
        volume->max = LARGER(volume->max, *out);
      }
  return true;
}

bool volume_decode(const uint8_t *data, size_t size, struct volume *volume, struct error *error) {
  *volume = (struct volume){0};
  struct reader file = {.data = data, .size = size};
  struct npy_header header;
  if (!npy_header_read(&file, &header, error) || !check_shape(&header, file.size, error))
    return false;
  const uint64_t *shape = header.shape;
  struct volume read = {.size = {(uint32_t)shape[2], (uint32_t)shape[1], (uint32_t)shape[0]},
                        .values = allocate(shape[0] * shape[1] * shape[2], sizeof(float)),
                        .min = FLT_MAX,
                        .max = -FLT_MAX};
  if (!convert(&header, file.data, &read, error)) {
    free(read.values);
    return false;
  }
  *volume = read;
  return true;
}

bool volume_read(const char *path, struct volume *volume, struct error *error) {
  *volume = (struct volume){0};
  struct bytes file = {0};
  bool ok = file_read(path, FILE_LIMIT, &file, error) &&
            (volume_decode(file.data, file.size, volume, error) || REFUSE_IN(error, "%s", path));
  bytes_free(&file);
  return ok;
}
