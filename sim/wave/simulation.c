// Waves on any surface.
#include "sim/engine/scene.h"
#include "sim/geometry/guide.h"
#include "sim/geometry/refine.h"
#include "sim/support/log.h"
#include "sim/wave/drops.h"
#include "sim/wave/params.h"

struct wave {
  struct lattice lattice;
  struct wave_solver solver;
  struct footprint footprint;
  struct drops drops;
  struct channel *height;
  uint32_t *guide;
  bool too_fast;
};

static bool refine_meshes(struct simulation *simulation, struct error *error) {
  (void)error;
  const struct wave_params *params = simulation->params;
  double area = 0, samples = 6.0 * params->resolution * params->resolution;
  for (int i = 0; i < simulation->object_count; i++)
    area += mesh_area(&simulation->objects[i]->mesh);
  for (int i = 0; i < simulation->object_count; i++) {
    struct mesh *mesh = &simulation->objects[i]->mesh;
    // Halving leaves edges between half of the limit and the whole. The cap is for long slivers.
    double triangle_limit = mesh->triangle_count + 8 * samples * mesh_area(mesh) / area;
    mesh_refine(mesh, 1.7f * lattice_spacing(area, samples),
                (uint32_t)fmin(triangle_limit, MESH_TRIANGLE_LIMIT));
    mesh_sort_vertices(mesh);
  }
  return true;
}

static float usual_radius(const struct simulation *simulation) {
  const struct wave_params *params = simulation->params;
  const struct wave *wave = simulation->state;
  return params->touch_radius > 0 ? (float)params->touch_radius : 2.5f * wave->lattice.spacing;
}

static void describe(struct simulation *simulation) {
  struct wave *wave = simulation->state;
  const struct lattice *lattice = &wave->lattice;
  vec3 *points = allocate(lattice->laplacian.count, sizeof(vec3));
  for (int k = 0; k < simulation->object_count; k++) {
    uint32_t first = lattice->firsts[k], count = lattice->firsts[k + 1] - first;
    for (uint32_t i = first; i < first + count; i++)
      object_point_to_world(simulation->objects[k], lattice->points[i], points[i]);
    cJSON *layer = simulation_add_layer(simulation, "displace");
    cJSON_AddStringToObject(layer, "object", simulation->objects[k]->name);
    cJSON_AddNumberToObject(layer, "first", first);
    cJSON_AddNumberToObject(layer, "width", usual_radius(simulation));
    layer_add_channel(layer, "heights", wave->height);
    layer_add_array(simulation, layer, "directions", (struct array_layout){ELEMENT_F32, {count, 3}},
                    lattice->normals + first);
  }
  simulation_add_static(simulation, "points",
                        (struct array_layout){ELEMENT_F32, {lattice->laplacian.count, 3}}, points);
  simulation_add_tool(simulation, "ripple");
  free(points);
}

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  struct lattice *lattice = &wave->lattice;
  for (int i = 0; i < simulation->object_count; i++)
    lattice_add_mesh(lattice, &simulation->objects[i]->mesh);
  lattice_finish(lattice);
  footprint_init(&wave->footprint, lattice);
  wave_solver_init(&wave->solver, simulation->gpu, lattice);

  uint32_t count = lattice->laplacian.count;
  double range = params->range > 0 ? fmax(params->range, 1e-9) : 8 * lattice->spacing;
  wave->guide = guide_build(lattice->points, count, &lattice->laplacian.links);
  wave->height =
      simulation_add_channel(simulation, "height",
                             (struct channel){.format = {.columns = count,
                                                         .step = ldexp(2 * range, -params->bits),
                                                         .guide = wave->guide,
                                                         .guide_width = GUIDE_WIDTH},
                                              .buffer = wave->solver.heights,
                                              .prepare = wave_solver_copy_heights,
                                              .context = &wave->solver});
  describe(simulation);
  return true;
}

static void retune(struct simulation *simulation) {
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  double limit =
      wave_solver_speed_limit(&wave->solver, params->restore, 1 / simulation->scene->setup.rate);
  if (params->speed > limit && !wave->too_fast)
    log_warning(
        "%s: a mesh this fine carries waves at %.3g m/s at most; make the object larger or coarser",
        simulation->name, limit);
  wave->too_fast = params->speed > limit;
}

static void reset(struct simulation *simulation) {
  struct wave *wave = simulation->state;
  wave_solver_reset(&wave->solver);
  wave->drops.count = 0;
}

static void push(struct simulation *simulation, const struct touch *touch, uint32_t first) {
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  const float *weights = touch->hit.weights;
  int corner = weights[0] >= fmaxf(weights[1], weights[2]) ? 0 : weights[1] >= weights[2] ? 1 : 2;
  struct drop drop = {first + touch->object->mesh.triangles[touch->hit.triangle][corner],
                      .bobs = params->touch_rings};
  glm_vec3_copy((float *)touch->hit.point, drop.centre);
  drop.radius = (float)touch_radius(touch, usual_radius(simulation));
  drop.height = (float)touch_strength(touch, params->touch_strength * drop.radius);
  bool is_tap = !touch->event->strength.given && number_or(touch->event->pressure, 1) > 0.5;
  if (is_tap && drop.bobs > 1 && drops_add(&wave->drops, drop))
    return;
  footprint_find(&wave->footprint, &wave->lattice, drop.start, drop.centre, drop.radius);
  wave_solver_lift(&wave->solver, &wave->footprint, drop.height);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct wave *wave = simulation->state;
  for (int k = 0; touch->event->type == EVENT_IMPULSE && k < simulation->object_count; k++)
    if (simulation->objects[k] == touch->object)
      push(simulation, touch, wave->lattice.firsts[k]);
}

static void step(struct simulation *simulation, double seconds) {
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  drops_step(&wave->drops, &wave->solver, &wave->footprint, params->speed * seconds);
  wave_solver_step(&wave->solver,
                   (struct wave_medium){params->speed, params->damping, params->restore}, seconds);
}

static void destroy(struct simulation *simulation) {
  struct wave *wave = simulation->state;
  wave_solver_free(&wave->solver);
  footprint_free(&wave->footprint);
  lattice_free(&wave->lattice);
  free(wave->guide);
}

const struct simulation_type wave_simulation = {
    .name = "wave",
    .help = "Ripples that travel over a surface",
    .params = &wave_params_table,
    .objects = OBJECTS_REQUIRED,
    .state_size = sizeof(struct wave),
    .shape = refine_meshes,
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
};
