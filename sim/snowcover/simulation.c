// Snow on mountains. Nothing moves: the cover is computed again only when a parameter changes.
#include "sim/geometry/room_place.h"
#include "sim/prints/prints.h"
#include "sim/snowcover/flurries.h"
#include "sim/snowcover/landscape.h"
#include "sim/snowcover/rings.h"

#include <assert.h>
#include <float.h>
#include <string.h>

#define FINGER_RADIANS 0.1 // a flurry has this radius to the eye, however far away it falls
#define FINGER_RADIUS 0.3  // metres, on a lake that the room stands on
#define FREEZING 0.75      // the season from which the pages draw lakes as ice
#define FOOT_RADIUS 0.17
#define FOOT_REACH 0.5f

// Of the rings and flurries: people leave so many to fingers.
enum { SPARED = 8 };

static const struct print_style frost = {"frost", 14, false, (const uint8_t[][3]){{240, 248, 255}},
                                         1};

struct snowcover {
  struct cover cover;
  struct landscape landscape;
  struct flurries flurries;
  struct rings rings;
  struct channel *fresh, *falling;
  // Only with shallows:
  struct channel *spreading;
  struct prints prints;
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
  if (params->shallows > 0) {
    snow->spreading = add_list(simulation, layer, "rings", snow->rings.spreading, RING_LIMIT);
    prints_init(&snow->prints, simulation, &frost);
  }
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
  if (snow->spreading) {
    snow->spreading->count = 0;
    prints_reset(&snow->prints);
  }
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

// A footstep rings open water. Where the room stands on no lake, it lets snow fall on the land
// above or below it.
static void tread(struct simulation *simulation, const struct footstep *step) {
  const struct snowcover_params *params = simulation->params;
  struct snowcover *snow = simulation->state;
  const struct object *land = simulation->objects[0];
  float side = (float)fmax(terrain_width(&land->terrain), terrain_depth(&land->terrain));
  float size = (float)sqrt(params->people_strength * (0.5 + 0.5 * step->weight));
  if (snow->spreading) {
    if (params->season >= FREEZING || snow->rings.count + SPARED >= RING_LIMIT)
      return;
    struct touch foot = simulation_nearest(simulation, step->place, FOOT_REACH);
    if (foot.object && is_lake(&land->terrain, foot.hit.point))
      rings_add(&snow->rings, foot.hit.point, (float)FOOT_RADIUS * size);
  } else if (snow->flurries.count + SPARED < FLURRY_LIMIT) {
    struct event ray = {
        .origin = {true, {step->place[0], land->to_world[3][1] + side, step->place[2]}},
        .direction = {true, {0, -1, 0}}};
    struct touch below = touch_locate(&ray, land, 1);
    if (below.object)
      flurries_add(&snow->flurries, &land->terrain, below.hit.point, size * side / 40);
  }
}

static void step(struct simulation *simulation, double seconds) {
  const struct snowcover_params *params = simulation->params;
  struct snowcover *snow = simulation->state;
  const struct visitors *visitors = simulation_visitors(simulation, params->people_strength);
  for (int i = 0; i < visitors->step_count; i++)
    tread(simulation, &visitors->steps[i]);
  snow->falling->changed |= snow->flurries.count > 0;
  snow->fresh->changed |=
      flurries_step(&snow->flurries, &simulation->objects[0]->terrain, seconds, params->thaw);
  snow->falling->count = snow->flurries.count;
  if (snow->spreading) {
    snow->spreading->changed |= snow->rings.count > 0;
    prints_step(&snow->prints, params->people_strength, seconds);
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
