// Snow that falls on any scene, piles up, and slides from layer to layer.
#include "protocol/support/random.h"
#include "sim/engine/scene.h"
#include "sim/snowfall/banks.h"
#include "sim/snowfall/boots.h"
#include "sim/snowfall/clearings.h"
#include "sim/snowfall/contacts.h"
#include "sim/snowfall/describe.h"
#include "sim/snowfall/exposure.h"
#include "sim/snowfall/hares.h"

// The snow that is there at the start is laid in this many rounds, and slides after each.
enum { FIRST_ROUNDS = 16, FIRST_SWEEPS = 4 };

struct snowfall {
  struct cells cells;
  struct exposure exposure;
  struct snowpack pack;
  struct contacts contacts;
  struct boots boots;
  struct hares hares;
  struct clearings clearings;
  struct bank *banks; // or NULL
  float *dunes, *catches;
};

static struct fall present_fall(const struct snowfall_params *params) {
  return fall_in_wind(&params->wind, params->fall_speed, params->spread);
}

// Each cell's multiple of the rate: bent waves that fade out towards the plan's rim.
static float *raise_dunes(const struct cells *cells, const struct snowfall_params *params,
                          uint64_t seed) {
  const struct plan *plan = &cells->columns.plan;
  double width = plan->columns * plan->side, length = plan->rows * plan->side;
  double span = params->drift_size > 0 ? fmax(params->drift_size, plan->side) * 30 / (2 * M_PI)
                                       : fmax(width, length);
  double phases[4];
  for (size_t k = 0; k < COUNT_OF(phases); k++)
    phases[k] = random_between(&seed, 0, 2 * M_PI);
  float *dunes = allocate(cells->count, sizeof *dunes);
  for (uint32_t i = 0; i < cells->count; i++) {
    double x = cells->points[i][0] - plan->corner[0], z = cells->points[i][2] - plan->corner[1];
    double inside = fmin(fmin(x, width - x), fmin(z, length - z)) / span;
    double u = 30 * x / span, v = 30 * z / span;
    double wave =
        0.65 * sin(0.5 * u + v + 1.6 * sin(0.55 * u - 0.3 * v + phases[0]) + phases[1]) +
        0.35 * sin(1.9 * u + 1.1 * v + 1.9 * sin(0.8 * v - 0.6 * u + phases[2]) + phases[3]);
    dunes[i] = (float)(1 + params->drifts * wave * glm_smoothstep(0.01f, 0.12f, (float)inside));
  }
  return dunes;
}

static void take_up_exposure(struct snowfall *snow, const struct snowfall_params *params) {
  for (uint32_t i = 0; i < snow->cells.count; i++)
    snow->catches[i] = snow->exposure.values[i] * snow->dunes[i];
  for (uint32_t i = 0; snow->banks && i < snow->cells.count; i++)
    snow->catches[i] *= bank_share(&snow->banks[i], params->banks, snow->exposure.shown.slant);
  snowpack_set_catches(&snow->pack, snow->catches);
}

static const struct channel *add_channels(struct simulation *simulation) {
  struct snowfall *snow = simulation->state;
  const struct cells *cells = &snow->cells;
  simulation_add_channel(
      simulation, "exposure",
      (struct channel){.format = {.columns = cells->count}, .memory = snow->exposure.values});
  simulation_add_channel(simulation, "accounts",
                         (struct channel){.format = {.columns = ACCOUNT_COUNT},
                                          .memory = snow->pack.accounts,
                                          .prepare = snowpack_count,
                                          .context = &snow->pack});
  // One step tilts a cell by under half a degree.
  return simulation_add_channel(
      simulation, "depth",
      (struct channel){.format = {.rows = cells->atlas_rows,
                                  .columns = ATLAS_COLUMNS,
                                  .tile = ATLAS_TILE,
                                  .step = fmin(cell_side(cells) / 128, 1e-3),
                                  .selection = cells->places,
                                  .selection_count = cells->count},
                       .buffer = snow->pack.atlas,
                       .prepare = snowpack_publish,
                       .context = &snow->pack});
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct snowfall_params *params = simulation->params;
  struct snowfall *snow = simulation->state;
  struct scenery scenery = {0};
  bool ok = scenery_gather(&scenery, simulation, error) &&
            cells_build(&snow->cells, &scenery, simulation, error);
  if (ok) {
    progress_report(simulation->progress, "finding where %s falls", simulation->name);
    exposure_init(&snow->exposure, simulation->gpu, &scenery, &snow->cells, params->directions);
    exposure_find(&snow->exposure, present_fall(params));
    snowpack_init(&snow->pack, simulation->gpu, &snow->cells);
    snow->dunes = raise_dunes(&snow->cells, params, simulation->seed);
    snow->banks = banks_find(&snow->cells, simulation->scene);
    snow->catches = allocate(snow->cells.count, sizeof *snow->catches);
    snow->contacts = (struct contacts){.params = params, .catches = snow->catches};
    marks_init(&snow->contacts.marks, &snow->pack);
    boots_init(&snow->boots, &snow->contacts.marks);
    snowfall_describe(simulation, &scenery, &snow->cells, snow->exposure.values,
                      add_channels(simulation));
  }
  scenery_free(&scenery);
  return ok && clearings_init(&snow->clearings, simulation, &snow->pack, error);
}

static void slide(struct simulation *simulation, double seconds, int sweeps) {
  const struct snowfall_params *params = simulation->params;
  struct snowfall *snow = simulation->state;
  double creep = 1e-4 * params->creep * seconds / sweeps;
  snowpack_slide(&snow->pack, (struct sliding){params->repose, params->grip, creep}, sweeps);
}

static void reset(struct simulation *simulation) {
  const struct snowfall_params *params = simulation->params;
  struct snowfall *snow = simulation->state;
  exposure_find(&snow->exposure, present_fall(params));
  take_up_exposure(snow, params);
  snowpack_clear(&snow->pack);
  clearings_update(&snow->clearings);
  snow->contacts.count = 0;
  snow->contacts.work = 0;
  snow->contacts.open_depth = params->initial;
  // It has crept for as long as it would have taken to fall.
  double seconds = params->initial / fmax(params->rate, 1e-6);
  for (int i = 0; params->initial > 0 && i < FIRST_ROUNDS; i++) {
    snowpack_weather(&snow->pack,
                     (struct weather){.fall = params->initial / FIRST_ROUNDS,
                                      .cleared = params->picture_melt * seconds / FIRST_ROUNDS});
    slide(simulation, seconds / FIRST_ROUNDS, FIRST_SWEEPS);
  }
  hares_start(&snow->hares, &snow->contacts.marks, &simulation->scene->setup.room, params->hares,
              simulation->seed);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct snowfall *snow = simulation->state;
  contacts_handle(&snow->contacts, touch, 1 / simulation->scene->setup.rate);
}

static void step(struct simulation *simulation, double seconds) {
  const struct snowfall_params *params = simulation->params;
  struct snowfall *snow = simulation->state;
  if (exposure_follow(&snow->exposure, present_fall(params)))
    take_up_exposure(snow, params);
  struct weather weather = {params->rate * seconds, params->melt * seconds,
                            -expm1(-params->compaction * seconds), params->picture_melt * seconds};
  clearings_update(&snow->clearings);
  snowpack_weather(&snow->pack, weather);
  snow->contacts.open_depth =
      fmax(snow->contacts.open_depth + weather.fall - weather.melt, 0) * (1 - weather.settling);
  snow->contacts.open_depth =
      fmin(snow->contacts.open_depth, 0x1p30 * snow->pack.unit); // as the pack's
  contacts_step(&snow->contacts, seconds);
  boots_step(&snow->boots, simulation_visitors(simulation, params->people_strength),
             params->people_strength, snow->contacts.open_depth);
  hares_step(&snow->hares, &snow->contacts.marks, seconds);
  slide(simulation, seconds, params->sweeps);
}

static void destroy(struct simulation *simulation) {
  struct snowfall *snow = simulation->state;
  boots_free(&snow->boots);
  marks_free(&snow->contacts.marks);
  picture_feed_close(&snow->clearings.feed);
  exposure_free(&snow->exposure);
  cells_free(&snow->cells);
  free(snow->banks);
  free(snow->dunes);
  free(snow->catches);
}

const struct simulation_type snowfall_simulation = {
    .name = "snowfall",
    .help = "Snow that falls, piles up and slides",
    .params = &snowfall_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct snowfall),
    .create = create,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
};
