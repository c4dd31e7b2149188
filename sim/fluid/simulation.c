// Ink in a sheet of incompressible fluid.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/fluid/brushes.h"
#include "sim/fluid/obstacles.h"

struct fluid {
  struct fluid_sheet sheet;
  struct fluid_solver solver;
  struct brushes brushes;
  bool too_thick;
};

static void describe(struct simulation *simulation, const uint8_t *cover) {
  const struct fluid_params *params = simulation->params;
  struct fluid *fluid = simulation->state;
  struct fluid_solver *solver = &fluid->solver;
  const struct fluid_sheet *sheet = &fluid->sheet;
  uint32_t rows = (uint32_t)solver->grid.rows, columns = (uint32_t)solver->grid.columns;
  simulation_add_channel(
      simulation, "velocity",
      (struct channel){.format = {.rows = rows, .columns = columns, .components = 2},
                       .buffer = solver->centre_velocities,
                       .prepare = fluid_solver_copy_velocities,
                       .context = solver});
  const struct channel *dye = simulation_add_channel(
      simulation, "dye",
      (struct channel){.format = {.rows = (uint32_t)solver->dye_grid.rows,
                                  .columns = (uint32_t)solver->dye_grid.columns,
                                  .components = 3,
                                  .step = ldexp(1, -params->bits)},
                       .buffer = solver->dye_values,
                       .stride = 4,
                       .prepare = fluid_solver_copy_dye,
                       .context = solver});
  cJSON *layer = simulation_add_layer(simulation, "sheet");
  layer_add_channel(layer, "colors", dye);
  cJSON_AddBoolToObject(layer, "closed", sheet->wraps);
  cJSON *edge = cJSON_AddArrayToObject(layer, "edge");
  for (int i = 0; i <= sheet->panel_count; i++) {
    float place[2] = {i < sheet->panel_count ? sheet->panels[i].start : sheet->size[0], 0};
    vec3 point;
    fluid_sheet_to_world(sheet, place, point);
    cJSON_AddItemToArray(edge, cJSON_CreateFloatArray(point, 3));
  }
  vec3 rise;
  glm_vec3_scale((float *)sheet->up, sheet->size[1], rise);
  cJSON_AddItemToObject(layer, "rise", cJSON_CreateFloatArray(rise, 3));
  if (cover)
    layer_add_array(simulation, layer, "cover", (struct array_layout){ELEMENT_U8, {rows, columns}},
                    cover);
  simulation_add_tool(simulation, "stir");
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct fluid_params *params = simulation->params;
  struct fluid *fluid = simulation->state;
  fluid->sheet = fluid_sheet_place(params, simulation->scene->setup.room.size);
  int dye_resolution = params->dye_resolution ? params->dye_resolution : 2 * params->resolution;
  struct fluid_grid grid = fluid_grid_over(fluid->sheet.size, params->resolution, params->wrap);
  uint8_t *cover;
  if (!obstacles_cover(simulation, &fluid->sheet, &grid, &cover, error))
    return false;
  fluid_solver_init(&fluid->solver, simulation->gpu, grid,
                    fluid_grid_over(fluid->sheet.size, dye_resolution, params->wrap), cover);
  fluid->brushes = (struct brushes){&fluid->solver, &fluid->sheet, params};
  describe(simulation, cover);
  free(cover);
  // Drivers may compile a kernel again when they first see its images, which should not be in a
  // tick.
  fluid_solver_splat(&fluid->solver, &(struct splat){.radius = (float)grid.spacing[0]});
  fluid_solver_step(&fluid->solver, &(struct fluid_params){.viscosity = 1e-20, .cycles = 1}, 1);
  return true;
}

static void retune(struct simulation *simulation) {
  const struct fluid_params *params = simulation->params;
  struct fluid *fluid = simulation->state;
  double limit = fluid_solver_viscosity_limit(&fluid->solver, 1 / simulation->scene->setup.rate);
  if (params->viscosity > limit && !fluid->too_thick)
    log_warning("%s: a grid this fine takes a viscosity of %.3g m²/s at most; lower the resolution",
                simulation->name, limit);
  fluid->too_thick = params->viscosity > limit;
  fluid->sheet.mirrored = params->reflection > 0;
}

static void reset(struct simulation *simulation) {
  struct fluid *fluid = simulation->state;
  fluid_solver_reset(&fluid->solver);
  brushes_reset(&fluid->brushes, simulation->seed);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct fluid *fluid = simulation->state;
  brushes_touch(&fluid->brushes, touch);
}

static void step(struct simulation *simulation, double seconds) {
  struct fluid *fluid = simulation->state;
  brushes_step(&fluid->brushes, seconds);
  fluid_solver_step(&fluid->solver, simulation->params, seconds);
}

const struct simulation_type fluid_simulation = {
    .name = "fluid",
    .help = "Ink in a sheet of fluid, which flows round the objects that it is on",
    .params = &fluid_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct fluid),
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
};
