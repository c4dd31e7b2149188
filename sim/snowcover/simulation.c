// Snow on mountains. Nothing moves: the cover is computed again only when a parameter changes.
#include "sim/geometry/room_place.h"
#include "sim/snowcover/flurries.h"
#include "sim/snowcover/landscape.h"
#include "sim/snowcover/rings.h"

#include <assert.h>
#include <float.h>
#include <string.h>

#define FINGER_RADIANS 0.1 // a flurry has this radius to the eye, however far away it falls
#define FINGER_RADIUS 0.3  // metres, on a lake that the room stands on
#define FREEZING 0.75      // the season from which the pages draw lakes as ice

struct snowcover {
  struct cover cover;
  struct landscape landscape;
  struct flurries flurries;
  struct rings rings;
  struct channel *fresh, *falling;
  struct channel *spreading; // only with shallows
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

// Of flurries or rings, which are laid out alike.
static struct channel *add_list(struct simulation *simulation, cJSON *layer, const char *name,
                                const void *items, uint32_t limit) {
  static_assert(sizeof(struct flurry) == sizeof(struct ring), "one format serves both");
  struct channel *channel = simulation_add_channel(
      simulation, name,
      (struct channel){.format = {.columns = limit,
                                  .components = sizeof(struct flurry) / sizeof(float),
                                  .step = 0x1p-10,
                                  .discrete = true,
                                  .internal = true},
                       .memory = items,
                       .on_demand = true});
  layer_add_channel(layer, name, channel);
  return channel;
}

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  const struct snowcover_params *params = simulation->params;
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
  layer_add_channel(layer, "fresh", snow->fresh);
  snow->falling = add_list(simulation, layer, "flurries", snow->flurries.falling, FLURRY_LIMIT);
  if (params->shallows > 0)
    snow->spreading = add_list(simulation, layer, "rings", snow->rings.spreading, RING_LIMIT);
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
  snow->falling->count = snow->rings.count = 0;
  if (snow->spreading)
    snow->spreading->count = 0;
}

static void touch_lake(struct simulation *simulation, const struct touch *touch) {
  const struct snowcover_params *params = simulation->params;
  struct snowcover *snow = simulation->state;
  bool is_point = touch->event->point.given;
  if (is_point && touch->hit.distance > FINGER_RADIUS)
    return; // as on a wall, high above the water
  // Beyond the room, it grows with its distance as a flurry does.
  double beyond = -room_depth(touch->object->room, touch->point[0], touch->point[2]);
  double usual =
      FINGER_RADIUS + FINGER_RADIANS * CLAMPED(beyond, 0, is_point ? 0 : touch->hit.distance);
  const struct terrain *terrain = &touch->object->terrain;
  float radius = (float)fmin(touch_radius(touch, usual), terrain_width(terrain) / 8);
  if (params->season < FREEZING)
    rings_add(&snow->rings, touch->hit.point, radius);
  else
    flurries_add(&snow->flurries, terrain, touch->hit.point, radius);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct snowcover *snow = simulation->state;
  if (touch->event->type != EVENT_IMPULSE || touch->object != simulation->objects[0])
    return;
  const struct terrain *terrain = &touch->object->terrain;
  if (snow->spreading && is_lake(terrain, touch->hit.point)) {
    touch_lake(simulation, touch);
    return;
  }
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
  if (snow->spreading) {
    snow->spreading->changed |= snow->rings.count > 0;
    rings_step(&snow->rings, seconds);
    snow->spreading->count = snow->rings.count;
  }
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
