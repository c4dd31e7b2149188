#include "sim/picture/footage.h"

#include "sim/engine/scene.h"
#include "sim/picture/still.h"
#include "sim/video/film.h"

struct footage {
  struct scene *scene;
  struct film *film; // or NULL
  struct picture_image image;
  double aspect;
  bool has_alpha;
};

static bool open_still(struct footage *footage, const char *path, int resolution,
                       struct error *error) {
  struct pixels pixels;
  if (!still_read(path, resolution, &pixels, &footage->aspect, error))
    return false;
  footage->image = (struct picture_image){.columns = pixels.width, .rows = pixels.height};
  picture_image_fill(&footage->image, &footage->scene->gpu, pixels.data);
  for (size_t i = 0; i < (size_t)pixels.width * pixels.height; i++)
    footage->has_alpha |= pixels.data[4 * i + 3] < 255;
  free(pixels.data);
  return true;
}

static bool open_film(struct footage *footage, const char *path, int resolution,
                      struct error *error) {
  const struct scene_setup *setup = &footage->scene->setup;
  struct film_options options = {resolution, TEXTURE_SIDE_LIMIT, setup->rate, setup->served};
  struct film_size size;
  footage->film = film_open(path, options, setup->progress, &size, error);
  if (!footage->film)
    return false;
  footage->aspect = size.aspect;
  footage->has_alpha = size.has_alpha;
  footage->image = (struct picture_image){.columns = size.columns, .rows = size.rows};
  return true;
}

struct footage *footage_open(struct simulation *owner, const char *path, int resolution,
                             struct error *error) {
  struct footage footage = {owner->scene};
  bool is_still;
  if (!still_recognise(path, &is_still, error) ||
      !(is_still ? open_still : open_film)(&footage, path, resolution, error))
    return NULL;
  return duplicate(&footage, 1, sizeof footage);
}

void footage_close(struct footage *footage) {
  if (footage)
    film_close(footage->film);
  free(footage);
}

double footage_aspect(const struct footage *footage) {
  return footage->aspect;
}

bool footage_has_alpha(const struct footage *footage) {
  return footage->has_alpha;
}

struct picture_image footage_take(struct footage *footage) {
  const uint8_t *frame = footage->film ? film_take(footage->film, footage->scene->age) : NULL;
  if (frame)
    picture_image_fill(&footage->image, &footage->scene->gpu, frame);
  return footage->image;
}
