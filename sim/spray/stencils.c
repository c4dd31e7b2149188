#include "sim/spray/stencils.h"

#include "protocol/support/choices.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/image.h"
#include "sim/spray/built_in_stencils.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stb_image_resize.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { PREVIEW_SIDE = 96 };
#define DIAGONAL_SHARE 0.96 // of the cone's width, so that the rim cuts no corner off

static int index_of(const struct stencils *stencils, const char *name) {
  int index = stencils->count - 1;
  while (index >= 0 && strcmp(stencils->names[index], name) != 0)
    index--;
  return index;
}

// One of a name that is taken replaces the other. NULL if there is no space.
static uint8_t *add_mask(struct stencils *stencils, const char *name) {
  int index = index_of(stencils, name);
  if (index < 0 && stencils->count == STENCIL_LIMIT)
    return NULL;
  index = index < 0 ? stencils->count++ : index;
  text_copy(stencils->names[index], NAME_CAPACITY, name);
  return memset(stencils->masks[index], 0, sizeof *stencils->masks);
}

static void draw_figure(const struct built_in_stencil *figure, uint8_t *mask) {
  float pixel = 2.0f / (STENCIL_SIDE - 1);
  for (int y = 0; y < STENCIL_SIDE; y++) {
    for (int x = 0; x < STENCIL_SIDE; x++) {
      float inside = 0.5f - figure->outside((float)x * pixel - 1, 1 - (float)y * pixel) / pixel / 2;
      *mask++ = (uint8_t)lrintf(255 * CLAMPED(inside, 0, 1));
    }
  }
}

static bool border_is_light(const struct pixels *image) {
  double excess = 0;
  for (int y = 0; y < image->height; y++) {
    int stride = y == 0 || y == image->height - 1 ? 1 : LARGER(image->width - 1, 1);
    for (int x = 0; x < image->width; x += stride)
      excess += image->data[2 * ((size_t)y * image->width + x)] - 127.5;
  }
  return excess > 0;
}

// From grey and alpha to one channel: the opaque part, or else what stands out from the border.
static bool keep_figure(struct pixels *image) {
  size_t count = (size_t)image->width * image->height;
  bool transparent = false, any = false;
  for (size_t i = 0; i < count; i++)
    transparent |= image->data[2 * i + 1] < 128;
  uint8_t flip = !transparent && border_is_light(image) ? 255 : 0;
  for (size_t i = 0; i < count; i++) {
    image->data[i] = image->data[2 * i + transparent] ^ flip;
    any |= image->data[i] > 0;
  }
  return any;
}

static void fit_into_cone(const struct pixels *image, uint8_t *mask) {
  double scale = DIAGONAL_SHARE * STENCIL_SIDE / hypot(image->width, image->height);
  int width = 2 * (int)fmax(image->width * scale / 2, 1);
  int height = 2 * (int)fmax(image->height * scale / 2, 1);
  mask += (STENCIL_SIDE - height) / 2 * STENCIL_SIDE + (STENCIL_SIDE - width) / 2;
  stbir_resize_uint8(image->data, image->width, image->height, 0, mask, width, height, STENCIL_SIDE,
                     1);
}

static bool add_image(struct stencils *stencils, const char *path, struct error *error) {
  char name[NAME_CAPACITY];
  const char *file = path_name(path), *dot = strrchr(file, '.');
  int length = (int)(dot && dot != file ? (size_t)(dot - file) : strlen(file));
  if (snprintf(name, sizeof name, "%.*s", length, file) >= NAME_CAPACITY)
    return REFUSE(error, ERROR_TOO_LARGE, "%s: a stencil's name may be at most %d bytes long", path,
                  NAME_CAPACITY - 1);
  text_make_printable(name);
  struct pixels image;
  if (!image_read(path, 2, STENCIL_IMAGE_SIDE_LIMIT, &image, error))
    return false;
  bool ok = keep_figure(&image) ||
            REFUSE(error, ERROR_BAD_FILE, "%s: the image is blank, so no paint would pass", path);
  uint8_t *mask = ok ? add_mask(stencils, name) : NULL;
  if (mask)
    fit_into_cone(&image, mask);
  free(image.data);
  return ok && (mask || REFUSE(error, ERROR_TOO_LARGE,
                               "%s: there may be at most %d stencils, with the built-in ones", path,
                               STENCIL_LIMIT));
}

static int names_an_image(const struct dirent *entry) {
  static const char *const extensions[] = {".png", ".jpg", ".jpeg", ".bmp", ".tga",
                                           ".gif", ".psd", ".pgm",  ".ppm", ".pnm"};
  bool known = false;
  for (size_t i = 0; i < COUNT_OF(extensions); i++)
    known |= path_has_extension(entry->d_name, extensions[i]);
  return known && entry->d_name[0] != '.';
}

static bool add_folder(struct stencils *stencils, const char *folder, struct error *error) {
  struct dirent **entries;
  int count = scandir(folder, &entries, names_an_image, versionsort);
  if (count < 0)
    return REFUSE(error, ERROR_SYSTEM, "%s: cannot list it: %s", folder, strerror(errno));
  bool ok = count || REFUSE(error, ERROR_BAD_FILE,
                            "%s: it holds no PNG, JPEG, BMP, TGA, GIF, PSD or PNM image", folder);
  for (int i = 0; i < count; i++) {
    char path[PATH_CAPACITY];
    ok = ok && path_format(path, error, "%s/%s", folder, entries[i]->d_name) &&
         add_image(stencils, path, error);
    free(entries[i]);
  }
  free(entries);
  return ok;
}

bool stencils_load(struct stencils *stencils, const char *path, struct error *error) {
  *stencils = (struct stencils){.masks = allocate(STENCIL_LIMIT, sizeof *stencils->masks)};
  for (const struct built_in_stencil *figure = built_in_stencils; figure->name; figure++) {
    text_copy(stencils->names[stencils->count], NAME_CAPACITY, figure->name);
    draw_figure(figure, stencils->masks[stencils->count++]);
  }
  struct stat status;
  bool is_folder = !stat(path, &status) && S_ISDIR(status.st_mode);
  return !path[0] || (is_folder ? add_folder : add_image)(stencils, path, error) ||
         REFUSE_IN(error, "stencils");
}

void stencils_free(struct stencils *stencils) {
  free(stencils->masks);
}

bool stencils_find(const struct stencils *stencils, const char *name, int *index,
                   struct error *error) {
  *index = index_of(stencils, name);
  if (*index != NO_STENCIL || !name[0])
    return true;
  struct choices choices = {.given = name};
  for (int i = 0; i < stencils->count; i++)
    choices_add(&choices, stencils->names[i]);
  return REFUSE_CHOICE(&choices, "stencil", error);
}

void stencil_preview(const struct stencils *stencils, int index, struct bytes *png) {
  uint8_t small[PREVIEW_SIDE * PREVIEW_SIDE], white[PREVIEW_SIDE * PREVIEW_SIDE][2];
  stbir_resize_uint8(stencils->masks[index], STENCIL_SIDE, STENCIL_SIDE, 0, small, PREVIEW_SIDE,
                     PREVIEW_SIDE, 0, 1);
  for (size_t i = 0; i < sizeof small; i++) {
    white[i][0] = 255;
    white[i][1] = small[i];
  }
  image_encode(&(struct pixels){(uint8_t *)white, PREVIEW_SIDE, PREVIEW_SIDE, 2}, false, png);
}
