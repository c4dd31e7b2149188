// Fluid on the room's own surfaces.
#include "sim/engine/scene.h"
#include "sim/fluid/body.h"
#include "sim/fluid/obstacles.h"
#include "sim/fluid/room_layer.h"

// In metres. Brushes keep their size in a room that is higher than this.
#define TALLEST_SPAN 3.0
// In metres. An object that stands on the floor is sought this far above it.
#define OBSTACLE_LIFT 0.005
enum { HOME_COUNT = 2048 };

struct room_body {
  struct fluid_body body;
  struct room_solver solver;
  double area;
  // Where emitters may start: spread evenly over the surfaces, each chart from left to right.
  struct spot homes[2 * HOME_COUNT];
  int home_count;
};

static const struct atlas *atlas_of(const struct fluid_body *body) {
  return &((const struct room_body *)body)->solver.atlas;
}

static void reset(struct fluid_body *body) {
  room_solver_reset(&((struct room_body *)body)->solver);
}

static void add_splat(struct fluid_body *body, const struct splat *splat) {
  room_solver_splat(&((struct room_body *)body)->solver, splat);
}

static void add_batch(struct fluid_body *body, struct batch *batch) {
  room_solver_splat_batch(&((struct room_body *)body)->solver, batch);
}

static void step(struct fluid_body *body, const struct fluid_params *params, double seconds) {
  room_solver_step(&((struct room_body *)body)->solver, params, seconds);
}

static double viscosity_limit(const struct fluid_body *body, double seconds) {
  return room_solver_viscosity_limit(&((const struct room_body *)body)->solver, seconds);
}

static void to_floats(const struct room_place *place, vec3 point, vec3 normal) {
  for (int axis = 0; axis < 3; axis++) {
    point[axis] = (float)place->point[axis];
    normal[axis] = (float)place->normal[axis];
  }
}

static bool locate(const struct fluid_body *body, const struct touch *touch, struct splat *splat) {
  const struct atlas *atlas = atlas_of(body);
  const struct event *event = touch->event;
  double start[3], direction[3];
  vec3 unit;
  glm_vec3_normalize_to((float *)event->direction.value, unit);
  glm_vec3_copy((float *)event->velocity.value, splat->velocity);
  for (int axis = 0; axis < 3; axis++) {
    start[axis] = (event->point.given ? event->point : event->origin).value[axis];
    direction[axis] = unit[axis];
  }
  struct room_place place;
  bool found = event->point.given ? room_nearest(atlas->room, &atlas->faces, start, &place)
                                  : room_cast(atlas->room, &atlas->faces, start, direction, &place);
  if (!found && !event->point.given && !atlas->faces.floor && body->params->reflection > 0) {
    start[1] = -start[1];
    direction[1] = -direction[1];
    splat->velocity[1] = -splat->velocity[1];
    found = room_cast(atlas->room, &atlas->faces, start, direction, &place);
  }
  if (!found)
    return false;
  to_floats(&place, splat->end, splat->normal);
  glm_vec3_muladds(splat->normal, -glm_vec3_dot(splat->normal, splat->velocity), splat->velocity);
  return true;
}

static void join(const struct fluid_body *body, const float from[3], struct splat *splat) {
  (void)body;
  glm_vec3_sub(splat->end, (float *)from, splat->stroke);
}

static struct berth find_berth(const struct fluid_body *body, double share, double rise) {
  (void)rise;
  const struct room_body *fluid = (const struct room_body *)body;
  const struct atlas *atlas = atlas_of(body);
  const struct room_layout *room = atlas->room;
  struct spot home = fluid->homes[SMALLER((int)(share * fluid->home_count), fluid->home_count - 1)];
  // Few emitters in a large room are broader, so that it is as well covered.
  double apart = sqrt(fluid->area / LARGER(body->params->emitters, 1));
  struct berth berth = {(int)home.chart,
                        {(float)home.place[0], (float)home.place[1]},
                        CLAMPED(1.4 * apart, body->span / 2, 3 * body->span),
                        share};
  if (fluid->solver.chart_count > 1) {
    // By bearing, so that the floor has the colours of the walls beside it.
    struct room_place place = atlas_to_world(atlas, home);
    double x = (place.point[0] - room->low[0]) / room->size[0] - 0.5;
    double z = (place.point[2] - room->low[1]) / room->size[2] - 0.5;
    berth.hue = fmod(atan2(x, -z) / (2 * M_PI) + 1.125, 1);
  }
  return berth;
}

// An emitter goes straight on in its first chart, and so round an edge, or back from one.
static void aim(const struct fluid_body *body, const struct berth *berth, const float velocity[2],
                struct splat *splat) {
  vec3 points[2];
  float speed = glm_vec2_norm((float *)velocity), time = speed > 0 ? 0.01f / speed : 0;
  for (int i = 0; i < 2; i++) {
    struct spot spot = {(enum room_part)berth->chart, {berth->place[0], berth->place[1]}};
    for (int axis = 0; !i && axis < 2; axis++)
      spot.place[axis] -= time * velocity[axis];
    atlas_fold_or_mirror(atlas_of(body), &spot);
    struct room_place place = atlas_to_world(atlas_of(body), spot);
    to_floats(&place, points[i], splat->normal);
  }
  glm_vec3_copy(points[1], splat->end);
  glm_vec3_sub(points[1], points[0], splat->velocity);
  glm_vec3_scale_as(splat->velocity, speed, splat->velocity);
}

static void place_texel(const struct fluid_body *body, int dye, int column, int row, vec3 point,
                        vec3 normal) {
  const struct lattice *texels = &((const struct room_body *)body)->solver.charts[dye].texels;
  struct spot spot = lattice_spot(texels, column + 0.5, row + 0.5);
  atlas_fold_or_mirror(atlas_of(body), &spot);
  struct room_place place = atlas_to_world(atlas_of(body), spot);
  to_floats(&place, point, normal);
}

static bool find_dye(const void *body, const float point[3], float reach, float found[3]) {
  const struct room_solver *solver = &((const struct room_body *)body)->solver;
  const struct atlas *atlas = &solver->atlas;
  struct room_place place;
  if (!room_nearest(atlas->room, &atlas->faces, (double[]){point[0], point[1], point[2]}, &place) ||
      place.distance > reach)
    return false;
  struct spot spot = atlas_from_world(atlas, &place);
  for (int c = 0; c < solver->chart_count; c++)
    if (solver->charts[c].texels.chart == spot.chart) {
      lattice_uv(&solver->charts[c].texels, spot.place, found);
      found[2] = (float)c;
      return true;
    }
  return false;
}

// Steps of the golden ratio fill each chart evenly.
static void find_homes(struct room_body *fluid) {
  const struct atlas *atlas = &fluid->solver.atlas;
  for (int c = 0; c < fluid->solver.chart_count; c++) {
    struct spot spot = {fluid->solver.charts[c].cells.chart};
    const struct chart *chart = &atlas->charts[spot.chart];
    int tries = (int)fmin(ceil(HOME_COUNT * chart->size[0] * chart->size[1] / fluid->area), 1e5);
    for (int i = 0; i < tries && fluid->home_count < (int)COUNT_OF(fluid->homes); i++) {
      spot.place[0] = chart->low[0] + chart->size[0] * (i + 0.5) / tries;
      spot.place[1] = chart->low[1] + chart->size[1] * fmod(0.5 + i * 0.6180339887, 1);
      if (atlas_depth(atlas, spot) > 0)
        fluid->homes[fluid->home_count++] = spot;
    }
  }
  fluid->home_count = LARGER(fluid->home_count, 1);
}

static void to_world(const void *context, const float place[2], vec3 point, vec3 normal) {
  const struct room_chart *chart = context;
  const struct atlas *atlas = &chart->solver->atlas;
  const double *low = atlas->charts[chart->cells.chart].low;
  struct spot spot = {chart->cells.chart, {low[0] + place[0], low[1] + place[1]}};
  atlas_fold_or_mirror(atlas, &spot);
  struct room_place found = atlas_to_world(atlas, spot);
  to_floats(&found, point, normal);
  glm_vec3_muladds(normal, (float)OBSTACLE_LIFT, point);
}

static bool find_covers(const struct simulation *simulation, const struct room_solver *solver,
                        uint8_t **covers, struct error *error) {
  for (int c = 0; c < solver->chart_count; c++) {
    const struct lattice *cells = &solver->charts[c].cells;
    const struct chart *chart = &solver->atlas.charts[cells->chart];
    struct obstacle_map map = {{(float)chart->size[0], (float)chart->size[1]},
                               {cells->low[0] - chart->low[0], cells->low[1] - chart->low[1]},
                               c > 0,
                               to_world,
                               &solver->charts[c]};
    if (!obstacles_cover(simulation, &map, &cells->grid, &covers[c], error))
      return false;
  }
  return true;
}

struct fluid_body *room_body_create(struct simulation *simulation, const struct room_faces *faces,
                                    struct error *error) {
  static const struct fluid_body_type type = {reset,   add_splat, add_batch,  step, viscosity_limit,
                                              locate,  join,      find_berth, aim,  place_texel,
                                              find_dye};
  const struct fluid_params *params = simulation->params;
  const struct scene_setup *setup = &simulation->scene->setup;
  struct atlas atlas = atlas_make(&setup->room, faces);
  struct room_body *fluid = allocate(1, sizeof *fluid);
  struct room_solver *solver = &fluid->solver;
  uint8_t *covers[CHART_COUNT] = {0};
  bool ok = room_solver_plan(solver, &atlas, params->resolution, fluid_dye_resolution(params),
                             1 / setup->rate, error) &&
            find_covers(simulation, solver, covers, error);
  if (ok) {
    fluid->body = (struct fluid_body){&type, params, fmin(setup->room.size[1], TALLEST_SPAN),
                                      room_solver_spacing(solver)};
    fluid->area = room_faces_area(&setup->room, faces);
    for (int c = 0; c < solver->chart_count; c++)
      fluid->body.dyes[fluid->body.dye_count++] = &solver->charts[c].dye;
    find_homes(fluid);
    room_solver_build(solver, simulation->gpu, covers);
    room_layer_add(simulation, solver, covers);
  }
  for (int c = 0; c < CHART_COUNT; c++)
    free(covers[c]);
  if (ok)
    return &fluid->body;
  free(fluid);
  return NULL;
}
