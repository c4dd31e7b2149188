#include "sim/import/orientation.h"

#include <assert.h>
#include <string.h>

enum { UPRIGHT = 1, ORIENTATION_TAG = 0x112, ENTRY_SIZE = 12 };

struct span {
  const uint8_t *data;
  size_t size;
};

static struct span after(struct span span, size_t offset) {
  return offset < span.size ? (struct span){span.data + offset, span.size - offset}
                            : (struct span){span.data, 0};
}

static bool begins(struct span span, const char *magic, size_t size) {
  return span.size >= size && !memcmp(span.data, magic, size);
}

// 0 beyond the end.
static size_t number_at(struct span span, size_t offset, size_t size, bool big_end_first) {
  size_t number = 0;
  span = after(span, offset);
  for (size_t i = 0; span.size >= size && i < size; i++)
    number = number << 8 | span.data[big_end_first ? i : size - 1 - i];
  return number;
}

static int read_exif(struct span tiff) {
  if (begins(tiff, "Exif\0", 6))
    tiff = after(tiff, 6);
  bool big = begins(tiff, "MM", 2);
  struct span directory = after(tiff, number_at(tiff, 4, 4, big));
  size_t count = big || begins(tiff, "II", 2) ? number_at(directory, 0, 2, big) : 0;
  for (size_t i = 0; i < count; i++) {
    struct span entry = after(directory, 2 + ENTRY_SIZE * i);
    size_t value = number_at(entry, 8, 2, big);
    if (number_at(entry, 0, 2, big) == ORIENTATION_TAG && value >= 1 && value <= 8)
      return (int)value;
  }
  return UPRIGHT;
}

int image_orientation(const struct bytes *file) {
  struct span all = {file->data, file->size}, at;
  if (begins(all, "\xff\xd8", 2))
    for (at = after(all, 2); begins(at, "\xff", 1) && !begins(at, "\xff\xda", 2);
         at = after(at, 2 + number_at(at, 2, 2, true)))
      if (begins(at, "\xff\xe1", 2) && begins(after(at, 4), "Exif\0", 6))
        return read_exif(after(at, 4));
  if (begins(all, "\x89PNG", 4))
    for (at = after(all, 8); at.size; at = after(at, 12 + number_at(at, 0, 4, true)))
      if (begins(after(at, 4), "eXIf", 4))
        return read_exif(after(at, 8));
  if (begins(all, "RIFF", 4))
    for (at = after(all, 12); at.size; at = after(at, 8 + (number_at(at, 4, 4, false) + 1) / 2 * 2))
      if (begins(at, "EXIF", 4))
        return read_exif(after(at, 8));
  return read_exif(all);
}

void orientation_turn(const struct pixels *pixels, int orientation, uint8_t *out) {
  // Whether the upright image's upper left is at the stored one's right, and at its bottom.
  static const bool corners[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}, {0, 1}, {1, 1}, {1, 0}};
  assert(orientation >= 1 && orientation <= 8);
  const bool *corner = corners[orientation - 1];
  bool sideways = orientation_is_sideways(orientation);
  ptrdiff_t width = pixels->width, height = pixels->height, size = pixels->channels;
  ptrdiff_t steps[] = {corner[0] ? -1 : 1, corner[1] ? -width : width};
  ptrdiff_t first = corner[0] * (width - 1) + corner[1] * (height - 1) * width;
  ptrdiff_t columns = sideways ? height : width, rows = sideways ? width : height;
  for (ptrdiff_t y = rows - 1; y >= 0; y--)
    for (ptrdiff_t x = 0; x < columns; x++, out += size)
      memcpy(out, pixels->data + size * (first + x * steps[sideways] + y * steps[!sideways]), size);
}
