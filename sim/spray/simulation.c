// Spray painting on any surface.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/geometry/texture_atlas.h"
#include "sim/prints/prints.h"
#include "sim/spray/approach.h"
#include "sim/spray/painters.h"
#include "sim/spray/params.h"
#include "sim/spray/store_link.h"

#include <string.h>

enum { LEAST_COATS = 32768, COATS_A_TILE = 4 };
#define WORK_A_SECOND 1.4e7 // at an effort of 1, in the units of can_spray()
#define WARNING_SECONDS 60.0

static const uint8_t palette[][3] = {{255, 61, 127}, {255, 196, 37}, {24, 214, 200}, {255, 108, 47},
                                     {61, 139, 255}, {176, 232, 58}, {168, 96, 255}};

static const struct print_style wet_paint = {"paint", 20, true, palette, COUNT_OF(palette)};

struct spray {
  struct stencils stencils;
  struct canvas canvas;
  struct can can;
  struct painters painters;
  struct prints prints;
  struct store_link link;
  struct channel *paint;
  uint32_t *selection;
  bool loaded;
  double stencil_quiet_until, crowd_quiet_until;
};

static void list_meshes(const struct simulation *simulation, struct mesh *meshes[OBJECT_LIMIT]) {
  for (int m = 0; m < simulation->object_count; m++)
    meshes[m] = &simulation->objects[m]->mesh;
}

static bool lay_out_atlas(struct simulation *simulation, struct error *error) {
  const struct spray_params *params = simulation->params;
  uint32_t side = (uint32_t)params->resolution;
  struct mesh *meshes[OBJECT_LIMIT];
  list_meshes(simulation, meshes);
  for (int m = 0; m < simulation->object_count; m++)
    if (meshes[m]->has_atlas_uv)
      return REFUSE(error, ERROR_BAD_VALUE,
                    "object %s already has a painting; one spray serves any number of people",
                    simulation->objects[m]->name);
  struct spray *spray = simulation->state;
  if (!stencils_load(&spray->stencils, params->stencils, error))
    return false;
  // A room's own coordinates would give it texels that are far from square.
  return (params->atlas == SPRAY_ATLAS_AUTO && simulation->object_count == 1 &&
          !simulation->objects[0]->is_room && texture_atlas_adopt(meshes[0], side)) ||
         texture_atlas_make(meshes, simulation->object_count, side, simulation->progress, error);
}

static void take_over(void *context) {
  struct spray *spray = context;
  if (store_link_take_over(&spray->link))
    spray->paint->changed = true;
}

static void add_arrays(struct simulation *simulation, const struct texel_map *map) {
  struct spray *spray = simulation->state;
  vec3 *points = allocate(map->inside_count, sizeof *points);
  spray->selection = allocate(map->inside_count, sizeof *spray->selection);
  for (uint32_t i = 0, used = 0; i < map->side * map->side; i++) {
    if (map->texels[i].nearness != TEXEL_INSIDE)
      continue;
    vec3 local;
    texel_point(map, &map->texels[i], local);
    object_point_to_world(simulation->objects[map->texels[i].mesh], local, points[used]);
    spray->selection[used++] = i;
  }
  simulation_add_static(simulation, "points",
                        (struct array_layout){ELEMENT_F32, {map->inside_count, 3}}, points);
  free(points);
  // A scene that comes on while the show is paused is read before it is stepped.
  spray->paint =
      simulation_add_channel(simulation, "paint",
                             (struct channel){.format = {.type = SAMPLE_BYTE,
                                                         .rows = map->side,
                                                         .columns = map->side,
                                                         .components = 4,
                                                         .tile = STREAM_TILE,
                                                         .selection = spray->selection,
                                                         .selection_count = map->inside_count},
                                              .memory = spray->canvas.picture,
                                              .revisions = spray->canvas.revisions,
                                              .prepare = take_over,
                                              .context = spray,
                                              .on_demand = true});
}

static void add_layer(struct simulation *simulation, float spacing) {
  struct spray *spray = simulation->state;
  cJSON *layer = simulation_add_layer(simulation, "overlay");
  layer_add_channel(layer, "picture", spray->paint);
  cJSON_AddNumberToObject(layer, "spacing", spacing);
  cJSON *objects = cJSON_AddArrayToObject(layer, "objects");
  for (int m = 0; m < simulation->object_count; m++)
    cJSON_AddItemToArray(objects, cJSON_CreateString(simulation->objects[m]->name));
  cJSON *stencils = cJSON_AddArrayToObject(layer, "stencils");
  struct bytes png = {0};
  for (int i = 0; i < spray->stencils.count; i++) {
    cJSON *stencil = cJSON_CreateObject();
    stencil_preview(&spray->stencils, i, &png);
    cJSON_AddStringToObject(stencil, "name", spray->stencils.names[i]);
    cJSON_AddItemToObject(stencil, "image",
                          assets_add_image(&simulation->scene->draft_assets, &png));
    cJSON_AddItemToArray(stencils, stencil);
  }
  bytes_free(&png);
  simulation_add_tool(simulation, "spray");
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct spray_params *params = simulation->params;
  struct spray *spray = simulation->state;
  uint32_t side = (uint32_t)params->resolution;
  struct mesh *meshes[OBJECT_LIMIT];
  struct texel_map map;
  list_meshes(simulation, meshes);
  texel_map_build(&map, meshes, simulation->object_count, side);
  bool ok =
      map.inside_count ||
      REFUSE(error, ERROR_BAD_VALUE,
             "the surface cannot be mapped: it is thinner than a texel; raise the resolution");
  if (ok) {
    canvas_init(&spray->canvas, side,
                LARGER(COATS_A_TILE * side * side / TILE_TEXELS, LEAST_COATS));
    can_init(&spray->can, simulation, &map, &spray->stencils);
    add_arrays(simulation, &map);
    add_layer(simulation, map.spacing);
    prints_init(&spray->prints, simulation, &wet_paint);
    ok = store_link_open(&spray->link, simulation, &map, &spray->canvas, error);
  }
  texel_map_free(&map);
  return ok;
}

// The reset that ends the load must leave the kept painting alone.
static void reset(struct simulation *simulation) {
  struct spray *spray = simulation->state;
  if (!spray->loaded) {
    spray->loaded = true;
    return;
  }
  take_over(spray);
  prints_reset(&spray->prints);
  memset(&spray->painters, 0, sizeof spray->painters);
  memset(spray->canvas.picture, 0, 4 * (size_t)spray->canvas.side * spray->canvas.side);
  canvas_start_from_picture(&spray->canvas);
  store_link_wipe(&spray->link);
  spray->stencil_quiet_until = spray->crowd_quiet_until = 0;
}

static void warn_now_and_then(const struct simulation *simulation, double *quiet_until,
                              const char *text) {
  if (scene_time(simulation->scene) < *quiet_until)
    return;
  *quiet_until = scene_time(simulation->scene) + WARNING_SECONDS;
  log_warning("%s: %s", simulation->name, text);
}

static struct tint tint_for(const struct simulation *simulation, const struct event *event) {
  const struct spray_params *params = simulation->params;
  const struct spray *spray = simulation->state;
  uint8_t rgba[4] = {[3] = event->erase ? 0 : 255};
  for (int k = 0; k < 3; k++)
    rgba[k] = (uint8_t)lrint(255 * (event->color.given ? event->color.value[k] : params->color[k]));
  if (!event->color.given && params->vary_color)
    memcpy(rgba, palette[(painters_stroke_for(&spray->painters, event) - 1) % COUNT_OF(palette)],
           3);
  return tint_from_rgba(rgba);
}

static void take_spray(struct simulation *simulation, const struct touch *touch) {
  const struct spray_params *params = simulation->params;
  const struct event *event = touch->event;
  struct spray *spray = simulation->state;
  struct aim aim = {
      .angle = glm_rad((float)number_or(event->angle, params->angle)),
      .flow = (float)(number_or(event->flow, params->flow) * number_or(event->pressure, 1)),
      .tint = tint_for(simulation, event)};
  memcpy(aim.origin, event->origin.value, sizeof aim.origin);
  memcpy(aim.direction, event->direction.value, sizeof aim.direction);
  aim.distance =
      fmaxf(touch->object ? touch->hit.distance
                          : glm_vec3_distance(aim.origin, simulation->objects[0]->to_world[3]),
            1e-6f);
  if (params->reach > 0 && touch->object)
    aim_approach(&aim, touch, (float)params->reach);
  struct error error;
  if (stencils_find(&spray->stencils, event->stencil, &aim.stencil, &error))
    painters_spray(&spray->painters, touch, &aim);
  else
    warn_now_and_then(simulation, &spray->stencil_quiet_until, error.message);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct spray *spray = simulation->state;
  if (touch->event->type == EVENT_SPRAY)
    take_spray(simulation, touch);
  else if (touch->event->type == EVENT_RELEASE)
    painters_release(&spray->painters, touch->event);
  else if (touch->event->type == EVENT_UNDO)
    painters_undo(&spray->painters, touch->event->sender);
}

static void step(struct simulation *simulation, double seconds) {
  const struct spray_params *params = simulation->params;
  struct spray *spray = simulation->state;
  take_over(spray);
  prints_step(&spray->prints, params->people_strength, seconds);
  if (params->fade > 0)
    canvas_fade(&spray->canvas, fmin(seconds / params->fade, 16));
  painters_work(&spray->painters, &spray->can, &spray->canvas,
                params->effort * WORK_A_SECOND * seconds);
  if (spray->painters.overrun)
    warn_now_and_then(simulation, &spray->crowd_quiet_until,
                      "more is being sprayed than its effort allows, so some is dropped");
  spray->painters.overrun = false;
  uint32_t changed_count = canvas_update_picture(&spray->canvas);
  if (changed_count) {
    spray->paint->changed = true;
    store_link_update(&spray->link, changed_count);
  }
}

static void destroy(struct simulation *simulation) {
  struct spray *spray = simulation->state;
  store_link_close(&spray->link);
  can_free(&spray->can);
  canvas_free(&spray->canvas);
  stencils_free(&spray->stencils);
  free(spray->selection);
}

const struct simulation_type spray_simulation = {
    .name = "spray",
    .help = "Spray paint that whatever stands in front shields, like a stencil",
    .params = &spray_params_table,
    .objects = OBJECTS_REQUIRED,
    .state_size = sizeof(struct spray),
    .shape = lay_out_atlas,
    .create = create,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
};
