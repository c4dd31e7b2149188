// Fluid on a rectangle, or round a box's four walls.
#include "sim/engine/scene.h"
#include "sim/fluid/body.h"
#include "sim/fluid/obstacles.h"
#include "sim/fluid/sheet.h"
#include "sim/fluid/solver.h"

#define REACHES_ACROSS 256.0

struct sheet_body {
  struct fluid_body body;
  struct fluid_sheet sheet;
  struct fluid_solver solver;
};

static const struct fluid_sheet *sheet_of(const struct fluid_body *body) {
  return &((const struct sheet_body *)body)->sheet;
}

static void reset(struct fluid_body *body) {
  fluid_solver_reset(&((struct sheet_body *)body)->solver);
}

static void add_splat(struct fluid_body *body, const struct splat *splat) {
  fluid_solver_splat(&((struct sheet_body *)body)->solver, splat);
}

static void add_batch(struct fluid_body *body, struct batch *batch) {
  fluid_solver_splat_batch(&((struct sheet_body *)body)->solver, batch);
}

static void step(struct fluid_body *body, const struct fluid_params *params, double seconds) {
  fluid_solver_step(&((struct sheet_body *)body)->solver, params, seconds);
}

static double viscosity_limit(const struct fluid_body *body, double seconds) {
  return fluid_solver_viscosity_limit(&((const struct sheet_body *)body)->solver, seconds);
}

static bool locate(const struct fluid_body *body, const struct touch *touch, struct splat *splat) {
  struct fluid_sheet sheet = *sheet_of(body);
  sheet.mirrored = body->params->reflection > 0;
  return fluid_sheet_locate(&sheet, touch, splat->end, splat->velocity);
}

static void join(const struct fluid_body *body, const float from[3], struct splat *splat) {
  splat->stroke[0] = fluid_sheet_across(sheet_of(body), from[0], splat->end[0]);
  splat->stroke[1] = splat->end[1] - from[1];
}

static struct berth find_berth(const struct fluid_body *body, double share, double rise) {
  const float *size = sheet_of(body)->size;
  return (struct berth){0, {(float)(size[0] * share), (float)(size[1] * rise)}, body->span, share};
}

static void aim(const struct fluid_body *body, const struct berth *berth, const float velocity[2],
                struct splat *splat) {
  (void)body;
  glm_vec2_copy((float *)berth->place, splat->end);
  glm_vec2_copy((float *)velocity, splat->velocity);
}

static void place_texel(const struct fluid_body *body, int dye, int column, int row, vec3 point,
                        vec3 normal) {
  const double *spacing = body->dyes[dye]->grid.spacing;
  float place[] = {(float)((column + 0.5) * spacing[0]), (float)((row + 0.5) * spacing[1])};
  glm_vec3_copy((float *)fluid_sheet_to_world(sheet_of(body), place, point)->normal, normal);
}

static bool find_dye(const void *body, const float point[3], float reach, float found[3]) {
  const struct fluid_sheet *sheet = sheet_of(body);
  struct event event = {.point.given = true};
  glm_vec3_copy((float *)point, event.point.value);
  float place[2], velocity[2];
  vec3 foot;
  if (!fluid_sheet_locate(sheet, &(struct touch){&event}, place, velocity))
    return false;
  fluid_sheet_to_world(sheet, place, foot);
  glm_vec3_copy((vec3){place[0] / sheet->size[0], place[1] / sheet->size[1], 0}, found);
  return glm_vec3_distance(foot, (float *)point) <= reach && fabsf(found[0] - 0.5f) < 0.501f &&
         fabsf(found[1] - 0.5f) < 0.501f;
}

static void locate_dye(void *context, const double uv[2], float point[3]) {
  const struct fluid_sheet *sheet = context;
  fluid_sheet_to_world(
      sheet, (float[]){(float)uv[0] * sheet->size[0], (float)uv[1] * sheet->size[1]}, point);
}

static void describe(struct sheet_body *fluid, struct simulation *simulation,
                     const uint8_t *cover) {
  struct fluid_solver *solver = &fluid->solver;
  const struct fluid_sheet *sheet = &fluid->sheet;
  uint32_t rows = (uint32_t)solver->grid.rows, columns = (uint32_t)solver->grid.columns;
  simulation_add_channel(
      simulation, "velocity",
      (struct channel){.format = {.rows = rows, .columns = columns, .components = 2},
                       .buffer = solver->centre_velocities,
                       .prepare = fluid_solver_copy_velocities,
                       .context = solver});
  cJSON *layer = simulation_add_layer(simulation, "sheet");
  struct dye *dye = &solver->dye;
  for (int i = 1; i < sheet->panel_count; i++)
    dye->cuts[dye->cut_count++] = sheet->panels[i].start / sheet->size[0];
  layer_add_channel(layer, "colors",
                    dye_add_channel(dye, simulation, "dye", locate_dye, &fluid->sheet));
  dye_describe_reach(layer, SMALLER(dye->grid.rows, dye->grid.columns) / REACHES_ACROSS);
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
}

static void to_world(const void *sheet, const float place[2], vec3 point, vec3 normal) {
  glm_vec3_copy((float *)fluid_sheet_to_world(sheet, place, point)->normal, normal);
}

struct fluid_body *sheet_body_create(struct simulation *simulation, struct error *error) {
  static const struct fluid_body_type type = {reset,   add_splat, add_batch,  step, viscosity_limit,
                                              locate,  join,      find_berth, aim,  place_texel,
                                              find_dye};
  const struct fluid_params *params = simulation->params;
  struct fluid_sheet sheet = fluid_sheet_place(params, simulation->scene->setup.room.size);
  struct fluid_grid grid = fluid_grid_over(sheet.size, params->resolution, params->wrap);
  struct fluid_grid dye = fluid_grid_over(sheet.size, fluid_dye_resolution(params), params->wrap);
  if (dye.columns * dye.rows > PICTURE_TEXEL_LIMIT) {
    error_set(error, ERROR_TOO_LARGE,
              "dye_resolution: this sheet would need more than %d texels; lower it",
              PICTURE_TEXEL_LIMIT);
    return NULL;
  }
  struct obstacle_map map = {{sheet.size[0], sheet.size[1]}, .to_world = to_world, &sheet};
  uint8_t *cover;
  if (!obstacles_cover(simulation, &map, &grid, &cover, error))
    return NULL;
  struct sheet_body *fluid = allocate(1, sizeof *fluid);
  fluid->body = (struct fluid_body){&type,
                                    params,
                                    fminf(sheet.size[0], sheet.size[1]),
                                    fmax(grid.spacing[0], grid.spacing[1]),
                                    {&fluid->solver.dye},
                                    1};
  fluid->sheet = sheet;
  fluid_solver_init(&fluid->solver, simulation->gpu, grid, dye, cover);
  describe(fluid, simulation, cover);
  free(cover);
  return &fluid->body;
}
