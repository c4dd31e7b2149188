// Snow on mountains. Nothing moves: the cover is computed again only when a parameter changes.
#include "sim/snowcover/flurries.h"
#include "sim/snowcover/landscape.h"

#include <float.h>
#include <string.h>

#define FINGER_RADIANS 0.1 // a flurry has this radius to the eye, however far away it falls

struct snowcover {
  struct cover cover;
  struct landscape landscape;
  struct flurries flurries;
  struct channel *fresh, *falling;
};

static bool check_objects(struct simulation *simulation, struct error *error) {
  const struct object *object = simulation->objects[0];
  if (simulation->object_count > 1)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "a snowcover is on one terrain; give each its own simulation");
  return object_is_terrain(object) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "a snowcover needs a terrain, and %s is %s; give it \"terrain\": FILE or "
                "\"shape\": \"terrain\", or use snowfall, which takes any object",
                object->name,
                object->params->replacement[0] ? "replaced by --model rather than --terrain"
                                               : "not one");
}

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  struct snowcover *snow = simulation->state;
  const struct terrain *terrain = &simulation->objects[0]->terrain;
  const struct height_field *field = &terrain->field;
  cover_init(&snow->cover, simulation->gpu, field);
  simulation_add_static(simulation, "elevation",
                        (struct array_layout){ELEMENT_F32, {field->rows, field->columns}},
                        field->heights);
  cJSON *layer = landscape_init(&snow->landscape, simulation, &snow->cover);
  snow->fresh = simulation_add_channel(simulation, "fresh",
                                       (struct channel){.format = {.type = SAMPLE_BYTE,
                                                                   .rows = FRESH_SIDE,
                                                                   .columns = FRESH_SIDE,
                                                                   .tile = FRESH_TILE,
                                                                   .internal = true},
                                                        .memory = snow->flurries.fresh,
                                                        .on_demand = true});
  snow->falling = simulation_add_channel(
      simulation, "flurries",
      (struct channel){.format = {.columns = FLURRY_LIMIT,
                                  .components = sizeof(struct flurry) / sizeof(float),
                                  .step = 0x1p-10,
                                  .discrete = true,
                                  .internal = true},
                       .memory = snow->flurries.falling,
                       .on_demand = true});
  layer_add_channel(layer, "fresh", snow->fresh);
  layer_add_channel(layer, "flurries", snow->falling);
  simulation_add_tool(simulation, "ripple");
  return true;
}

static void retune(struct simulation *simulation) {
  const struct snowcover_params *params = simulation->params;
  struct snowcover *snow = simulation->state;
  struct cover_settings settings = {
      (enum cover_method)params->method,
      params->smoothing,
      (params->brush.count ? params->brush.value[0] : snow->cover.usual_brush) / params->wind,
      params->snowline.count ? params->snowline.value[0] : FLT_MAX,
      params->sun.count > 0,
      params->sun.value[0]};
  if (cover_compute(&snow->cover, &settings))
    landscape_refresh(&snow->landscape);
}

static void reset(struct simulation *simulation) {
  struct snowcover *snow = simulation->state;
  memset(&snow->flurries, 0, sizeof snow->flurries);
  snow->falling->count = 0;
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct snowcover *snow = simulation->state;
  if (touch->event->type != EVENT_IMPULSE || touch->object != simulation->objects[0])
    return;
  const struct terrain *terrain = &touch->object->terrain;
  double side = fmax(terrain_width(terrain), terrain_depth(terrain));
  double usual = touch->event->point.given ? side / 40 : FINGER_RADIANS * touch->hit.distance;
  flurries_add(&snow->flurries, terrain, touch->hit.point,
               (float)fmin(touch_radius(touch, usual), side / 8));
}

static void step(struct simulation *simulation, double seconds) {
  const struct snowcover_params *params = simulation->params;
  struct snowcover *snow = simulation->state;
  snow->falling->changed |= snow->flurries.count > 0;
  snow->fresh->changed |=
      flurries_step(&snow->flurries, &simulation->objects[0]->terrain, seconds, params->thaw);
  snow->falling->count = snow->flurries.count;
}

const struct simulation_type snowcover_simulation = {
    .name = "snowcover",
    .help = "Snow, rock and forest on a terrain",
    .params = &snowcover_params_table,
    .objects = OBJECTS_REQUIRED,
    .state_size = sizeof(struct snowcover),
    .shape = check_objects,
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
};
