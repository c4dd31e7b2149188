// Ink in incompressible fluid, on a sheet or on the room's surfaces.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/fluid/brushes.h"
#include "sim/fluid/printing.h"
#include "sim/fluid/wading.h"

struct fluid {
  struct fluid_body *body;
  struct brushes brushes;
  struct batch waders;
  struct printing printing;
  struct picture_source source;
  bool too_thick;
};

// Those of all the `room` objects that it is on. False if there is none.
static bool find_faces(const struct simulation *simulation, struct room_faces *faces) {
  bool found = false;
  for (int i = 0; i < simulation->object_count; i++) {
    const struct object *object = simulation->objects[i];
    if (!object->is_room)
      continue;
    found = true;
    const struct scene_spec *spec = &simulation->scene->spec;
    int group = spec->objects[object->index].group + 1;
    const char *values = scene_spec_values(spec, group);
    struct room_faces own = room_faces_named(
        object->room, values + params_find(spec->groups[group].table, "faces")->offset);
    faces->floor |= own.floor;
    faces->ceiling |= own.ceiling;
    for (int wall = 0; wall < ROOM_CORNER_LIMIT; wall++)
      faces->walls[wall] |= own.walls[wall];
  }
  return found;
}

static void offer_dye(struct simulation *simulation) {
  struct fluid *fluid = simulation->state;
  const struct fluid_body *body = fluid->body;
  struct picture_sheets *sheets = &fluid->source.sheets;
  *sheets = (struct picture_sheets){body->dye_count, body->dyes[0]->grid.columns,
                                    body->dyes[0]->grid.rows, .find = body->type->find_dye,
                                    .context = body};
  for (int i = 0; i < body->dye_count; i++)
    sheets->textures[i] = &body->dyes[i]->colors.texture;
  simulation->picture = &fluid->source;
}

static bool create(struct simulation *simulation, struct error *error) {
  struct fluid *fluid = simulation->state;
  struct room_faces faces = {0};
  struct fluid_body *body = find_faces(simulation, &faces)
                                ? room_body_create(simulation, &faces, error)
                                : sheet_body_create(simulation, error);
  if (!body)
    return false;
  fluid->body = fluid->brushes.body = body;
  fluid->brushes.params = simulation->params;
  simulation_add_tool(simulation, "stir");
  // Drivers may compile a kernel again when they first see its images, which should not be in a
  // tick.
  struct splat splat = {.radius = (float)body->cell_size};
  struct berth berth = body->type->berth(body, 0, 0);
  body->type->aim(body, &berth, (float[]){0, 0}, &splat);
  body->type->splat(body, &splat);
  batch_init(&fluid->waders, simulation->gpu);
  fluid->waders.splats[fluid->waders.count++] = splat;
  batch_send(&fluid->waders);
  body->type->splat_batch(body, &fluid->waders);
  body->type->step(body, &(struct fluid_params){.viscosity = 1e-20, .cycles = 1}, 1);
  offer_dye(simulation);
  return printing_init(&fluid->printing, simulation, body, error);
}

static void retune(struct simulation *simulation) {
  const struct fluid_params *params = simulation->params;
  struct fluid *fluid = simulation->state;
  double limit = fluid->body->type->viscosity_limit(fluid->body, 1 / simulation->scene->setup.rate);
  if (params->viscosity > limit && !fluid->too_thick)
    log_warning("%s: a grid this fine takes a viscosity of %.3g m²/s at most; lower the resolution",
                simulation->name, limit);
  fluid->too_thick = params->viscosity > limit;
}

static void reset(struct simulation *simulation) {
  struct fluid *fluid = simulation->state;
  fluid->body->type->reset(fluid->body);
  printing_reset(&fluid->printing, fluid->body);
  brushes_reset(&fluid->brushes, simulation->seed);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct fluid *fluid = simulation->state;
  brushes_touch(&fluid->brushes, touch);
}

static void step(struct simulation *simulation, double seconds) {
  struct fluid *fluid = simulation->state;
  brushes_step(&fluid->brushes, seconds);
  fluid_wade(simulation, fluid->body, &fluid->waders, seconds);
  fluid->body->type->step(fluid->body, simulation->params, seconds);
  printing_step(&fluid->printing, fluid->body, seconds);
}

static void destroy(struct simulation *simulation) {
  struct fluid *fluid = simulation->state;
  picture_feed_close(&fluid->printing.feed);
  free(fluid->body);
}

const struct simulation_type fluid_simulation = {
    .name = "fluid",
    .help = "Ink in a sheet of fluid or on the room's surfaces, which flows round the other "
            "objects that it is on",
    .params = &fluid_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct fluid),
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
};
