#include "sim/wave/sheet.h"

#include "sim/engine/scene.h"
#include "sim/wave/medium.h"

// Points that footprints may visit in a tick: a few milliseconds' worth.
enum { POINT_BUDGET = 180000 };
// Refining may give this many times the vertices that were asked for.
enum { REFINING_EXCESS = 2 };
// A Gaussian's weight at 1 and at 1.3 radii. A brush covers fully inside the first.
#define BRUSH_CORE 0.6065f
#define BRUSH_EDGE 0.43f

// A shape is as fine as its scene asks, and so is a model that `resolution` has refined.
static void add_mesh(struct sheet *sheet, int k) {
  const struct wave_params *params = sheet->simulation->params;
  const struct object *object = sheet->simulation->objects[k];
  uint32_t limit = (uint32_t)params->sample_limit, asked = cube_texel_count(params->resolution);
  bool is_model = object->params->model[0] || object->params->replacement[0];
  if (is_model && object->mesh.vertex_count > LARGER(limit, REFINING_EXCESS * asked)) {
    progress_report(sheet->simulation->progress, "making a lighter copy of %s", object->name);
    light_copy_build(&sheet->copies[k], &object->mesh, LARGER(limit, asked));
  }
  lattice_add_mesh(&sheet->lattice,
                   light_copy_exists(&sheet->copies[k]) ? &sheet->copies[k].mesh : &object->mesh);
}

static bool build_lattice(struct sheet *sheet, struct error *error) {
  const struct simulation *simulation = sheet->simulation;
  const struct wave_params *params = simulation->params;
  for (int k = 0; k < simulation->object_count; k++) {
    const struct object *object = simulation->objects[k];
    if (params->method == WAVE_MESH)
      add_mesh(sheet, k);
    else if (atlas_build(&sheet->atlases[k], &object->mesh, params->resolution,
                         simulation->scene->setup.state_folder, simulation->progress, error))
      lattice_add_atlas(&sheet->lattice, &sheet->atlases[k], params->correction);
    else
      return REFUSE_IN(error, "object %s", object->name);
  }
  lattice_finish(&sheet->lattice);
  return true;
}

bool sheet_create(struct sheet *sheet, const struct simulation *simulation, struct error *error) {
  const struct wave_params *params = simulation->params;
  const struct lattice *lattice = &sheet->lattice;
  sheet->simulation = simulation;
  if (!build_lattice(sheet, error))
    return false;
  sheet->first_speeds = allocate(lattice->laplacian.count, sizeof(float));
  sheet->first_absorptions = allocate(lattice->laplacian.count, sizeof(float));
  struct medium_map speed = {"speed", params->speed_image, params->speed_color, 1},
                    damping = {"damping", params->damping_image, params->damping_color, 0};
  sheet->first_varied = medium_is_given(speed) || medium_is_given(damping);
  if (!medium_read(speed, simulation, lattice, sheet->first_speeds, error) ||
      !medium_read(damping, simulation, lattice, sheet->first_absorptions, error))
    return false;
  footprint_init(&sheet->footprint, lattice);
  wave_solver_init(&sheet->solver, simulation->gpu, lattice);
  return true;
}

void sheet_free(struct sheet *sheet) {
  wave_solver_free(&sheet->solver);
  footprint_free(&sheet->footprint);
  lattice_free(&sheet->lattice);
  for (int k = 0; k < OBJECT_LIMIT; k++) {
    atlas_free(&sheet->atlases[k]);
    light_copy_free(&sheet->copies[k]);
  }
  free(sheet->first_speeds);
  free(sheet->first_absorptions);
}

void sheet_reset(struct sheet *sheet) {
  struct wave_solver *solver = &sheet->solver;
  wave_solver_reset(solver);
  point_values_fill(&solver->speed_shares, sheet->first_speeds, sheet->lattice.laplacian.count);
  point_values_fill(&solver->absorption_shares, sheet->first_absorptions,
                    sheet->lattice.laplacian.count);
  solver->varied = sheet->first_varied;
  sheet->backlog_count = 0;
  sheet->points_left = POINT_BUDGET;
}

float sheet_usual_radius(const struct sheet *sheet) {
  const struct wave_params *params = sheet->simulation->params;
  return params->touch_radius > 0 ? (float)params->touch_radius : 2.5f * sheet->lattice.spacing;
}

// Among those of object `k`.
static uint32_t point_near(const struct sheet *sheet, int k, const struct mesh_hit *hit) {
  const struct mesh *mesh = &sheet->simulation->objects[k]->mesh;
  if (sheet->atlases[k].side)
    return atlas_texel_near(&sheet->atlases[k], mesh, hit);
  const float *weights = hit->weights;
  int corner = weights[0] >= fmaxf(weights[1], weights[2]) ? 0 : weights[1] >= weights[2] ? 1 : 2;
  uint32_t vertex = mesh->triangles[hit->triangle][corner];
  return light_copy_exists(&sheet->copies[k]) ? sheet->copies[k].sources[vertex][0] : vertex;
}

bool sheet_locate(const struct sheet *sheet, const struct object *object,
                  const struct mesh_hit *hit, struct spot *spot) {
  for (int k = 0; object && k < sheet->simulation->object_count; k++) {
    if (sheet->simulation->objects[k] != object)
      continue;
    spot->start = sheet->lattice.firsts[k] + point_near(sheet, k, hit);
    glm_vec3_copy((float *)hit->point, spot->centre);
    // Where the points lie far apart, a narrow touch would fall between them.
    float usual = sheet_usual_radius(sheet);
    spot->radius = glm_clamp(sqrtf(sheet->lattice.laplacian.areas[spot->start]), usual, 4 * usual);
    return true;
  }
  return false;
}

static const struct footprint *cover(struct sheet *sheet, struct spot spot, bool stop_at_walls) {
  const struct wave_solver *solver = &sheet->solver;
  footprint_find(&sheet->footprint, &sheet->lattice, spot,
                 stop_at_walls && solver->varied ? solver->speed_shares.values : NULL);
  sheet->points_left -= sheet->footprint.count;
  return &sheet->footprint;
}

static void add(struct point_values *staged, const struct footprint *footprint, float height) {
  for (uint32_t i = 0; i < footprint->count; i++) {
    uint32_t point = footprint->points[i];
    point_values_set(staged, point, staged->values[point] + height * footprint->weights[i]);
  }
}

static void paint(struct point_values *shares, const struct footprint *footprint,
                  struct optional_number share, const float *first) {
  for (uint32_t i = 0; i < footprint->count; i++) {
    uint32_t point = footprint->points[i];
    float opacity = glm_smoothstep(BRUSH_EDGE, BRUSH_CORE, footprint->weights[i]);
    if (opacity > 0)
      point_values_set(shares, point,
                       medium_snap(glm_lerp(shares->values[point],
                                            (float)number_or(share, first[point]), opacity)));
  }
}

static void apply(struct sheet *sheet, const struct stroke *stroke) {
  struct wave_solver *solver = &sheet->solver;
  const struct footprint *footprint = cover(sheet, stroke->spot, !stroke->brush);
  if (!stroke->brush) {
    add(&solver->lifts, footprint, stroke->height);
    return;
  }
  solver->varied = true;
  if (stroke->speed.given || !stroke->absorption.given)
    paint(&solver->speed_shares, footprint, stroke->speed, sheet->first_speeds);
  if (stroke->absorption.given || !stroke->speed.given)
    paint(&solver->absorption_shares, footprint, stroke->absorption, sheet->first_absorptions);
}

void sheet_stroke(struct sheet *sheet, struct stroke stroke) {
  if (sheet_has_time(sheet))
    apply(sheet, &stroke);
  else if (sheet->backlog_count < BACKLOG_LIMIT)
    sheet->backlog[(sheet->backlog_first + sheet->backlog_count++) % BACKLOG_LIMIT] = stroke;
}

// Walls may come and go while a dent is held, and it must be taken away as it was put.
void sheet_dent(struct sheet *sheet, struct spot spot, float height) {
  add(&sheet->solver.dents, cover(sheet, spot, false), height);
}

void sheet_step(struct sheet *sheet, double seconds) {
  const struct wave_params *params = sheet->simulation->params;
  for (; sheet->backlog_count && sheet_has_time(sheet); sheet->backlog_count--) {
    apply(sheet, &sheet->backlog[sheet->backlog_first]);
    sheet->backlog_first = (sheet->backlog_first + 1) % BACKLOG_LIMIT;
  }
  wave_solver_step(
      &sheet->solver,
      (struct wave_medium){params->speed, params->damping, params->restore, params->absorption},
      seconds);
  sheet->points_left = POINT_BUDGET;
}
