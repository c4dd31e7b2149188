#include "sim/picture/still.h"

#include "protocol/snapshots/channel_format.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "sim/import/orientation.h"

#include <errno.h>
#include <fcntl.h>
#include <stb_image_resize.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEAD_SIZE = 4096, BLEED_ROUNDS = 2 };

static bool has_magic(const char *head, size_t size, const char *path) {
  if (!memcmp(head, "\x89PNG", 4)) {
    const char *animation = memmem(head, size, "acTL", 4), *data = memmem(head, size, "IDAT", 4);
    return !animation || (data && data < animation);
  }
  if (!memcmp(head, "\xff\xd8", 2))
    return !path_has_extension(path, ".mjpeg") && !path_has_extension(path, ".mjpg");
  return !memcmp(head + 8, "WEBP", 4) || !memcmp(head, "BM", 2) || !memcmp(head, "8BPS", 4) ||
         !memcmp(head, "P5", 2) || !memcmp(head, "P6", 2) || path_has_extension(path, ".tga");
}

bool still_recognise(const char *path, bool *is_still, struct error *error) {
  int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (file < 0)
    return REFUSE(error, ERROR_NOT_FOUND, "cannot read %s: %s", path, strerror(errno));
  struct stat status;
  char head[HEAD_SIZE] = "";
  ssize_t size =
      !fstat(file, &status) && S_ISREG(status.st_mode) ? read(file, head, sizeof head) : -1;
  close(file);
  if (size <= 0)
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is %s", path, size ? "not a file" : "empty");
  *is_still = has_magic(head, (size_t)size, path);
  if (!*is_still && (memmem(head, (size_t)size, "<svg", 4) || !memcmp(head, "%PDF", 4) ||
                     !memcmp(head + 4, "ftyphei", 7)))
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "%s: SVG, PDF and HEIC files cannot be shown; export it as a PNG or JPEG", path);
  return true;
}

static bool read_upright(const char *path, struct pixels *upright, struct error *error) {
  struct bytes file = {0};
  struct pixels stored;
  bool ok =
      file_read(path, IMAGE_FILE_LIMIT, &file, error) &&
      (image_decode(&file, 4, IMAGE_SIDE_LIMIT, &stored, error) || REFUSE_IN(error, "%s", path));
  if (ok) {
    int orientation = image_orientation(&file);
    bool sideways = orientation_is_sideways(orientation);
    *upright = (struct pixels){allocate((size_t)stored.width * stored.height, 4),
                               sideways ? stored.height : stored.width,
                               sideways ? stored.width : stored.height, 4};
    orientation_turn(&stored, orientation, upright->data);
    free(stored.data);
  }
  bytes_free(&file);
  return ok;
}

// Filters and video codecs mix in the colour of clear pixels, which is often black. So those near
// an edge take the colour beside them.
static void bleed(const struct pixels *pixels) {
  ptrdiff_t width = pixels->width, count = width * pixels->height;
  uint8_t *rounds = allocate((size_t)count, 1); // 1 + the round that coloured it
  for (ptrdiff_t i = 0; i < count; i++)
    rounds[i] = pixels->data[4 * i + 3] > 0;
  for (int round = 1; round <= BLEED_ROUNDS; round++)
    for (ptrdiff_t i = 0; i < count; i++) {
      const ptrdiff_t beside[] = {i - 1, i + 1, i - width, i + width};
      for (size_t k = 0; !rounds[i] && k < COUNT_OF(beside); k++)
        if (beside[k] >= 0 && beside[k] < count && rounds[beside[k]] == round) {
          memcpy(pixels->data + 4 * i, pixels->data + 4 * beside[k], 3);
          rounds[i] = (uint8_t)(round + 1);
        }
    }
  free(rounds);
}

bool still_read(const char *path, int side, struct pixels *pixels, double *aspect,
                struct error *error) {
  struct pixels own;
  if (!read_upright(path, &own, error))
    return false;
  *aspect = (double)own.width / own.height;
  *pixels = own;
  image_size(*aspect, side ? side : SMALLER(LARGER(own.width, own.height), TEXTURE_SIDE_LIMIT),
             &pixels->width, &pixels->height);
  if (!picture_size_fits(pixels->width, pixels->height, error)) {
    free(own.data);
    return false;
  }
  if (pixels->width != own.width || pixels->height != own.height) {
    pixels->data = allocate((size_t)pixels->width * pixels->height, 4);
    stbir_resize_uint8_srgb(own.data, own.width, own.height, 0, pixels->data, pixels->width,
                            pixels->height, 0, 4, 3, 0);
    free(own.data);
  }
  if (side)
    bleed(pixels);
  return true;
}
