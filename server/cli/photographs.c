#include "server/cli/photographs.h"

#include "protocol/support/memory.h"
#include "sim/import/grey_jpeg.h"
#include "sim/import/orientation.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { PHOTOGRAPH_LIMIT = 1000 };

static const char *const readable[] = {".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".webp",
                                       ".bmp", ".tga",  ".pgm", ".ppm",  NULL};
static const char *const unreadable[] = {".heic", ".heif", ".avif", ".tif", ".tiff", ".dng", ".cr2",
                                         ".cr3",  ".nef",  ".arw",  ".raf", ".orf",  ".rw2", NULL};

static bool ends_in(const char *name, const char *const *extensions) {
  while (*extensions && !path_has_extension(name, *extensions))
    extensions++;
  return *extensions != NULL;
}

// Numbers count by their value, so that 2.jpg comes before 10.jpg.
static int compare_names(const void *first, const void *second) {
  const char *a = *(char *const *)first, *b = *(char *const *)second;
  while (*a && *b) {
    int order = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    size_t length = 1;
    if (strspn(a, DIGITS) && strspn(b, DIGITS)) {
      a += strspn(a, "0");
      b += strspn(b, "0");
      length = strspn(a, DIGITS);
      order = (int)length - (int)strspn(b, DIGITS);
      order = order ? order : strncmp(a, b, length);
    }
    if (order)
      return order;
    a += length;
    b += length;
  }
  return *a || *b ? (*a != 0) - (*b != 0) : strcmp(*(char *const *)first, *(char *const *)second);
}

bool photographs_list(struct photographs *all, const char *folder, struct error *error) {
  *all = (struct photographs){folder, (char **)allocate(PHOTOGRAPH_LIMIT + 1, sizeof(char *))};
  DIR *listing = opendir(folder);
  if (!listing)
    return REFUSE(error, ERROR_BAD_FILE, "cannot open the folder %s: %s", folder, strerror(errno));
  char other[PATH_CAPACITY] = "";
  for (const struct dirent *entry; all->count <= PHOTOGRAPH_LIMIT && (entry = readdir(listing));) {
    const char *name = entry->d_name;
    if (name[0] == '.' || entry->d_type == DT_DIR)
      continue;
    if (ends_in(name, readable))
      all->names[all->count++] = duplicate(name, strlen(name) + 1, 1);
    else if (ends_in(name, unreadable))
      snprintf(other, sizeof other, "%s", name);
  }
  closedir(listing);
  qsort((void *)all->names, all->count, sizeof(char *), compare_names);
  if (all->count > PHOTOGRAPH_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "%s has over %d pictures; give each scan its own folder",
                  folder, PHOTOGRAPH_LIMIT);
  if (!all->count && other[0])
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "%s: files such as %s cannot be read; export them as JPEG or PNG", folder, other);
  return all->count || REFUSE(error, ERROR_BAD_FILE, "%s has no JPEG or PNG photographs", folder);
}

void photographs_free(struct photographs *all) {
  for (size_t i = 0; i < all->count; i++)
    free(all->names[i]);
  free((void *)all->names);
}

// Where the last number before the extension starts, or NULL.
static const char *find_number(const char *name) {
  const char *at = strrchr(name, '.');
  while (at > name && !isdigit((unsigned char)at[-1]))
    at--;
  while (at > name && isdigit((unsigned char)at[-1]))
    at--;
  return isdigit((unsigned char)*at) ? at : NULL;
}

size_t photographs_find_gap(const struct photographs *all, char missing[PATH_CAPACITY]) {
  size_t gap = 0, gaps = 0;
  for (size_t i = all->count; i-- > 1;) {
    const char *name = all->names[i - 1], *before = find_number(name),
               *after = find_number(all->names[i]);
    if (!before || !after)
      return 0;
    char *rest;
    unsigned long long next = strtoull(before, &rest, 10) + 1;
    if (strtoull(after, NULL, 10) <= next)
      continue;
    gap = i;
    gaps++;
    snprintf(missing, PATH_CAPACITY, "%.*s%0*llu%s", (int)(before - name), name,
             (int)(rest - before), next, rest);
  }
  // Names that tell the time have gaps everywhere.
  return gaps <= all->count / 8 ? gap : 0;
}

bool photograph_read(const struct photographs *all, size_t index, struct photograph *photograph,
                     struct error *error) {
  char path[PATH_CAPACITY];
  struct bytes file = {0};
  *photograph = (struct photograph){0};
  bool ok = path_format(path, error, "%s/%s", all->folder, all->names[index]) &&
            file_read(path, IMAGE_FILE_LIMIT, &file, error) &&
            (grey_jpeg_decode(&file, IMAGE_SIDE_LIMIT, &photograph->pixels) ||
             image_decode(&file, 1, IMAGE_SIDE_LIMIT, &photograph->pixels, error) ||
             REFUSE_IN(error, "%s", path));
  if (ok)
    photograph->orientation = image_orientation(&file);
  bytes_free(&file);
  return ok;
}

void photograph_turn(struct photograph *photograph, int orientation) {
  struct pixels *pixels = &photograph->pixels;
  if (orientation == 1)
    return;
  uint8_t *upwards = allocate((size_t)pixels->width, (size_t)pixels->height);
  orientation_turn(pixels, orientation, upwards);
  if (orientation_is_sideways(orientation))
    *pixels = (struct pixels){pixels->data, pixels->height, pixels->width, 1};
  size_t width = (size_t)pixels->width, height = (size_t)pixels->height;
  for (size_t y = 0; y < height; y++)
    memcpy(pixels->data + y * width, upwards + (height - 1 - y) * width, width);
  free(upwards);
}
