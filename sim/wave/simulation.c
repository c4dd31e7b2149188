// Waves on any surface.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/geometry/guide.h"
#include "sim/geometry/needles.h"
#include "sim/geometry/refine.h"
#include "sim/wave/collisions.h"
#include "sim/wave/layers.h"
#include "sim/wave/params.h"
#include "sim/wave/presses.h"
#include "sim/wave/rain.h"
#include "sim/wave/stirring.h"
#include "sim/wave/wading.h"

// Of all of a simulation's atlases together.
enum { TEXEL_LIMIT = 2000000 };

struct wave {
  struct sheet sheet;
  struct drops taps, footsteps;
  struct presses presses;
  struct rain rain;
  struct collisions collisions;
  struct stirring stirring;
  uint32_t *guide;
  bool too_fast;
};

static bool suits_atlas(const struct simulation *simulation, struct error *error) {
  const struct wave_params *params = simulation->params;
  uint32_t texels = cube_texel_count(params->resolution) * (uint32_t)simulation->object_count;
  if (texels > TEXEL_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "resolution: the atlases have %u texels; the limit is %d",
                  texels, TEXEL_LIMIT);
  for (int i = 0; i < simulation->object_count; i++)
    if (!atlas_accepts(&simulation->objects[i]->mesh, error))
      return REFUSE_IN(error, "object %s", simulation->objects[i]->name);
  return true;
}

// An atlas needs a fine mesh too, for its heights to move.
static bool refine_meshes(struct simulation *simulation, struct error *error) {
  const struct wave_params *params = simulation->params;
  bool atlas = params->method == WAVE_ATLAS;
  if (atlas && !suits_atlas(simulation, error))
    return false;
  double area = 0, samples = cube_texel_count(params->resolution);
  for (int i = 0; i < simulation->object_count; i++)
    area += mesh_area(&simulation->objects[i]->mesh);
  for (int i = 0; i < simulation->object_count; i++) {
    struct mesh *mesh = &simulation->objects[i]->mesh;
    double shared_area = atlas ? mesh_area(mesh) : area;
    // Halving leaves edges between half of the limit and the whole. The cap is for long slivers.
    double triangle_limit = mesh->triangle_count + 8 * samples * mesh_area(mesh) / shared_area;
    float longest = 1.7f * lattice_spacing(shared_area, samples);
    uint32_t first_added = mesh->vertex_count;
    mesh_refine(mesh, longest,
                (uint32_t)fmin(triangle_limit, atlas ? ATLAS_TRIANGLE_LIMIT : MESH_TRIANGLE_LIMIT));
    mesh_merge_needles(mesh, first_added, longest);
    mesh_sort_vertices(mesh);
  }
  return true;
}

static struct channel_format height_format(struct wave *wave, const struct wave_params *params) {
  const struct lattice *lattice = &wave->sheet.lattice;
  uint32_t count = lattice->laplacian.count, side = (uint32_t)params->resolution;
  double range = params->range > 0 ? fmax(params->range, 1e-9) : 8 * lattice->spacing;
  double step = ldexp(2 * range, -params->bits);
  if (params->method == WAVE_ATLAS)
    return (struct channel_format){
        .rows = count / side, .columns = side, .step = step, .flat = true};
  wave->guide = guide_build(lattice->points, count, &lattice->laplacian.links);
  return (struct channel_format){
      .columns = count, .step = step, .guide = wave->guide, .guide_width = GUIDE_WIDTH};
}

static bool create(struct simulation *simulation, struct error *error) {
  struct wave *wave = simulation->state;
  if (!sheet_create(&wave->sheet, simulation, error) ||
      !stirring_init(&wave->stirring, simulation, &wave->sheet.lattice, error))
    return false;
  rain_init(&wave->rain, simulation);
  collisions_init(&wave->collisions, simulation->scene);
  struct channel height = {height_format(wave, simulation->params),
                           .buffer = wave->sheet.solver.heights,
                           .prepare = wave_solver_copy_heights, .context = &wave->sheet.solver};
  wave_add_layers(simulation, &wave->sheet, simulation_add_channel(simulation, "height", height));
  simulation_add_tool(simulation, "ripple");
  simulation_add_tool(simulation, "press");
  return true;
}

static void retune(struct simulation *simulation) {
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  double limit = wave_solver_speed_limit(&wave->sheet.solver, params->restore,
                                         1 / simulation->scene->setup.rate);
  if (params->speed > limit && !wave->too_fast)
    log_warning(
        "%s: a mesh this fine carries waves at %.3g m/s at most; make the object larger or coarser",
        simulation->name, limit);
  wave->too_fast = params->speed > limit;
}

static void reset(struct simulation *simulation) {
  struct wave *wave = simulation->state;
  sheet_reset(&wave->sheet);
  stirring_step(&wave->stirring, &wave->sheet.solver, 0);
  wave->taps.count = wave->footsteps.count = 0;
  wave->presses = (struct presses){0};
  rain_reset(&wave->rain, simulation->seed);
  collisions_reset(&wave->collisions, simulation->scene);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct wave_params *params = simulation->params;
  const struct event *event = touch->event;
  struct wave *wave = simulation->state;
  struct spot spot;
  if (!sheet_locate(&wave->sheet, touch->object, &touch->hit, &spot)) {
    // A finger that slides off lets go too.
    if (event->type == EVENT_RELEASE || event->type == EVENT_PRESS)
      presses_release(&wave->presses, &wave->sheet, event);
    return;
  }
  double widening = event->type == EVENT_IMPULSE ? 1 : params->press_size;
  spot.radius = (float)touch_radius(touch, widening * spot.radius);
  float height = (float)touch_strength(touch, params->touch_strength * spot.radius);
  bool is_tap = !event->strength.given && number_or(event->pressure, 1) > 0.5;
  if (event->type == EVENT_IMPULSE)
    drops_add(&wave->taps, &wave->sheet,
              (struct drop){spot, height, is_tap ? params->touch_rings : 1});
  else if (event->type == EVENT_PRESS)
    presses_hold(&wave->presses, &wave->sheet, event, (struct dent){spot, height});
  else if (event->type == EVENT_MEDIUM)
    sheet_stroke(&wave->sheet, (struct stroke){spot, .brush = true, event->speed, event->damping});
}

static void step(struct simulation *simulation, double seconds) {
  const struct wave_params *params = simulation->params;
  struct wave *wave = simulation->state;
  presses_step(&wave->presses, &wave->sheet);
  drops_step(&wave->taps, &wave->sheet, params->speed * seconds);
  wading_step(&wave->footsteps, &wave->sheet, seconds);
  collisions_step(&wave->collisions, &wave->sheet, seconds);
  rain_step(&wave->rain, &wave->sheet, seconds);
  stirring_step(&wave->stirring, &wave->sheet.solver,
                params->picture_strength * sheet_usual_radius(&wave->sheet));
  sheet_step(&wave->sheet, seconds);
}

static void destroy(struct simulation *simulation) {
  struct wave *wave = simulation->state;
  sheet_free(&wave->sheet);
  picture_feed_close(&wave->stirring.feed);
  collisions_free(&wave->collisions);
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
