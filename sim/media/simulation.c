// An image, a video or some text, on the objects that it is on.
#include "sim/engine/scene.h"
#include "sim/picture/footage.h"
#include "sim/picture/picture.h"

struct media_params {
  struct picture_params picture;
  param_text file;
};

#define PARAMS_STRUCT struct media_params
static const struct param rows[] = {
    {PARAM(file), PARAM_FILE, NULL, 0, 0, "", "An image, or a video that plays in a loop",
     .rebuild = true},
    PICTURE_PARAM_ROWS,
};
static const struct param_table table = PARAM_TABLE(rows);

struct media {
  struct picture picture;
  struct footage *footage;
  uint64_t shown_version;
};

static bool shape(struct simulation *simulation, struct error *error) {
  const struct media_params *params = simulation->params;
  return picture_shape(simulation, &params->picture, error);
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct media_params *params = simulation->params;
  struct media *media = simulation->state;
  if (!params->file[0])
    return REFUSE(error, ERROR_MISSING_FIELD, "give it a file");
  media->footage = footage_open(simulation, params->file, params->picture.resolution, error);
  if (!media->footage)
    return false;
  picture_create(&media->picture, simulation, &params->picture, footage_aspect(media->footage));
  return true;
}

static void show(struct simulation *simulation) {
  struct media *media = simulation->state;
  struct picture_image image = footage_at(media->footage, scene_time(simulation->scene));
  if (image.version != media->shown_version)
    picture_update(&media->picture, image.texture);
  media->shown_version = image.version;
}

static void step(struct simulation *simulation, double seconds) {
  (void)seconds;
  show(simulation);
}

static void destroy(struct simulation *simulation) {
  struct media *media = simulation->state;
  footage_close(media->footage);
  picture_free(&media->picture);
}

const struct simulation_type media_simulation = {
    .name = "media",
    .help = "An image, a looping video or text, on objects or on the room",
    .params = &table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct media),
    .shape = shape,
    .create = create,
    .reset = show,
    .step = step,
    .destroy = destroy,
};
