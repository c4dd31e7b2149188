#include "sim/import/texture.h"

#include "protocol/support/memory.h"
#include "sim/import/image.h"
#include "sim/import/reply.h"
#include "sim/import/side_file.h"

#include <stdlib.h>
#include <string.h>

enum { GREY_TOLERANCE = 8 }; // JPEG tints greys a little

struct stored_texture {
  char *name;
  struct texture texture;
};

bool texture_fetch_side_file(const struct texture_store *store, const char *name,
                             struct bytes *file, struct error *error) {
  const struct model_file *input = store->input;
  char path[PATH_CAPACITY];
  if ((input->library_path[0] &&
       side_file_find(input->library_path, name, SIDE_FILE_ANYWHERE, path)) ||
      side_file_find(input->path, name, SIDE_FILE_ANYWHERE, path))
    return file_read(path, MODEL_FILE_LIMIT, file, error);
  return REFUSE(error, ERROR_NOT_FOUND, "it is missing; put it beside the model");
}

static void describe(const struct pixels *pixels, struct texture *texture) {
  int channels = pixels->channels, least = UINT8_MAX, most = 0;
  texture->grey = true;
  for (size_t i = 0; i < (size_t)pixels->width * pixels->height; i++) {
    const uint8_t *pixel = pixels->data + i * channels;
    int alpha = channels % 2 ? UINT8_MAX : pixel[channels - 1];
    least = SMALLER(least, alpha);
    most = LARGER(most, alpha);
    texture->grey &= channels < 3 || abs(pixel[0] - pixel[2]) <= GREY_TOLERANCE;
  }
  texture->least_alpha = (float)least / UINT8_MAX;
  texture->most_alpha = (float)most / UINT8_MAX;
}

static void read_texture(const struct texture_store *store, const char *name,
                         struct texture *texture) {
  struct pixels pixels;
  struct error error;
  if (!store->fetch(store, name, &texture->file, &error) ||
      !image_decode(&texture->file, 0, IMAGE_SIDE_LIMIT, &pixels, &error)) {
    reply_warning("texture \"%s\" is left out: %s", name, error.message);
    bytes_free(&texture->file);
    return;
  }
  int width = pixels.width, height = pixels.height;
  image_make_fit_for_web(&texture->file, &pixels);
  if (pixels.width != width || pixels.height != height)
    reply_warning("texture \"%s\" is scaled down from %d × %d to %d × %d", name, width, height,
                  pixels.width, pixels.height);
  describe(&pixels, texture);
  free(pixels.data);
}

static struct texture copy_of(const struct texture *texture) {
  struct texture copy = *texture;
  copy.file = (struct bytes){0};
  if (texture->file.size)
    bytes_append(&copy.file, texture->file.data, texture->file.size);
  return copy;
}

void texture_load(struct texture_store *store, const char *name, struct texture *texture) {
  *texture = (struct texture){0};
  if (!name[0])
    return;
  for (size_t i = 0; i < store->count; i++) {
    if (!strcmp(store->items[i].name, name)) {
      *texture = copy_of(&store->items[i].texture);
      return;
    }
  }
  read_texture(store, name, texture);
  if (store->kept_bytes + texture->file.size > MODEL_TEXTURE_BYTES_LIMIT)
    return;
  store->kept_bytes += texture->file.size;
  store->items = reserve(store->items, &store->capacity, store->count + 1, sizeof *store->items);
  store->items[store->count++] =
      (struct stored_texture){duplicate(name, strlen(name) + 1, 1), copy_of(texture)};
}

void texture_store_free(struct texture_store *store) {
  for (size_t i = 0; i < store->count; i++) {
    free(store->items[i].name);
    bytes_free(&store->items[i].texture.file);
  }
  free(store->items);
}

// An empty texture gives one white pixel.
static struct pixels decode_rgba(const struct texture *texture) {
  struct pixels pixels;
  if (texture->file.size &&
      image_decode(&texture->file, 4, IMAGE_SIDE_LIMIT, &pixels, &(struct error){0}))
    return pixels;
  return (struct pixels){duplicate("\xff\xff\xff\xff", 4, 1), 1, 1, 4};
}

static const uint8_t *pixel_under(const struct pixels *from, const struct pixels *to, size_t i) {
  size_t x = i % to->width * from->width / to->width, y = i / to->width * from->height / to->height;
  return from->data + 4 * (y * from->width + x);
}

void texture_take_opacity(struct texture_store *store, const char *name, struct texture *texture) {
  struct texture opacity;
  texture_load(store, name, &opacity);
  bool itself = opacity.file.size && opacity.file.size == texture->file.size &&
                !memcmp(opacity.file.data, texture->file.data, opacity.file.size);
  // A colour map with no alpha that is named as its own opacity is opaque.
  if (opacity.file.size && !itself) {
    struct pixels color = decode_rgba(texture), mask = decode_rgba(&opacity);
    struct pixels both = {NULL, LARGER(color.width, mask.width), LARGER(color.height, mask.height),
                          4};
    both.data = allocate((size_t)both.width * both.height, 4);
    for (size_t i = 0; i < (size_t)both.width * both.height; i++) {
      memcpy(both.data + 4 * i, pixel_under(&color, &both, i), 3);
      both.data[4 * i + 3] = pixel_under(&mask, &both, i)[opacity.least_alpha < 1 ? 3 : 1];
    }
    describe(&both, texture);
    image_encode(&both, false, &texture->file);
    free(color.data);
    free(mask.data);
    free(both.data);
  }
  bytes_free(&opacity.file);
}

void texture_gloss_to_roughness(struct texture *texture, float scale) {
  struct pixels pixels = decode_rgba(texture);
  for (size_t i = 0; i < (size_t)pixels.width * pixels.height; i++)
    pixels.data[i] = (uint8_t)lroundf(UINT8_MAX - scale * (float)pixels.data[4 * i + 3]);
  pixels.channels = 1;
  image_encode(&pixels, false, &texture->file);
  free(pixels.data);
}
