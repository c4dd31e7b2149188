// An image, a video or some text, on the objects that it is on.
#include "protocol/support/log.h"
#include "sim/import/image.h"
#include "sim/media/lettering.h"
#include "sim/picture/footage.h"
#include "sim/picture/picture.h"

// All round a curved wall, text would get too few texels.
#define WIDEST_TEXT 4.0

// It has footage or lettering.
struct media {
  struct picture picture;
  struct footage *footage;
  struct lettering *lettering;
  struct picture_image image;
  bool warned; // of missing characters
};

static bool shape(struct simulation *simulation, struct error *error) {
  const struct media_params *params = simulation->params;
  return picture_shape(simulation, &params->picture, error);
}

// Text takes the shape of the surface, which in a room is one wall.
static bool create_text(struct simulation *simulation, struct picture_params params,
                        struct error *error) {
  struct media *media = simulation->state;
  struct picture_layout *trial = &media->picture.layout;
  if (params.mapping == MAPPING_AUTO && simulation->object_count && simulation->objects[0]->is_room)
    params.mapping = MAPPING_EACH;
  picture_layout_init(trial, simulation->objects, simulation->object_count, params.mapping,
                      params.fit, 0);
  bool on_walls = params.mapping == MAPPING_EACH && trial->net.room;
  picture_create(&media->picture, simulation, &params,
                 on_walls ? fmin(trial->aspect, WIDEST_TEXT) : trial->aspect);
  media->image = media->picture.source.image;
  if (!picture_size_fits(media->image.columns, media->image.rows, error))
    return false;
  media->lettering = lettering_create(media->image.columns, media->image.rows);
  return true;
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct media_params *params = simulation->params;
  struct media *media = simulation->state;
  if (!params->file[0])
    return create_text(simulation, params->picture, error);
  if (params->text[0])
    log_warning("%s shows its file and not its text; for both, put a second media on its objects",
                simulation->name);
  media->footage = footage_open(simulation, params->file, params->picture.resolution, error);
  if (!media->footage)
    return false;
  picture_create(&media->picture, simulation, &params->picture, footage_aspect(media->footage));
  if (!footage_has_alpha(media->footage))
    picture_mark_opaque(&media->picture);
  return true;
}

static void retune(struct simulation *simulation) {
  struct media *media = simulation->state;
  int missing = 0;
  const uint8_t *texels =
      media->lettering ? lettering_draw(media->lettering, simulation->params, &missing) : NULL;
  if (!texels)
    return;
  picture_image_fill(&media->image, simulation->gpu, texels);
  picture_update(&media->picture, media->image.texture);
  if (missing && !media->warned)
    log_warning(
        "%s: no font here has %d of its characters; Debian's fonts-noto covers most scripts",
        simulation->name, missing);
  media->warned = missing;
}

static void show(struct simulation *simulation) {
  struct media *media = simulation->state;
  struct picture_image image = media->footage ? footage_take(media->footage) : media->image;
  if (image.version != media->image.version)
    picture_update(&media->picture, image.texture);
  media->image = image;
}

static void step(struct simulation *simulation, double seconds) {
  (void)seconds;
  show(simulation);
}

static void destroy(struct simulation *simulation) {
  struct media *media = simulation->state;
  footage_close(media->footage);
  lettering_free(media->lettering);
  picture_free(&media->picture);
}

const struct simulation_type media_simulation = {
    .name = "media",
    .help = "An image, a looping video or text, on objects or on the room",
    .params = &media_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct media),
    .shape = shape,
    .create = create,
    .retune = retune,
    .reset = show,
    .step = step,
    .destroy = destroy,
};
