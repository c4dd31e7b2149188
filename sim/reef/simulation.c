// A coral reef on the room's surfaces, behind all else. The pages lay
// it out from a seed, and sway it by the stream's clock. People's footsteps let bubbles rise.
#include "sim/params/people_param.h"
#include "sim/prints/prints.h"

struct reef_params {
  double corals, bubbles, shimmer, sway, people_strength;
  double water[3], shallows[3], sand[3];
};

#define PARAMS_STRUCT struct reef_params
static const struct param rows[] = {
    {PARAM(corals), PARAM_NUMBER, "1", 0, 3, "", "How thickly corals and weed grow",
     .rebuild = true},
    {PARAM(bubbles), PARAM_NUMBER, "1", 0, 3, "", "How many bubbles rise", .rebuild = true},
    {PARAM(shimmer), PARAM_NUMBER, "1", 0, 3, "", "Brightness of sunbeams and of rippling light"},
    {PARAM(sway), PARAM_NUMBER, "1", 0, 3, "", "How far the weed sways"},
    {PARAM(water), PARAM_COLOR, "#06357a", 0, 0, "", "Colour of the deep water"},
    {PARAM(shallows), PARAM_COLOR, "#1596c8", 0, 0, "", "Colour of the water near its surface"},
    {PARAM(sand), PARAM_COLOR, "#3d9fb4", 0, 0, "", "Colour of the sea bed"},
    PEOPLE_PARAM_ROW,
};

static const struct param_table table = PARAM_TABLE(rows);

static const struct print_style bubbles = {"bubbles", 2.4, true,
                                           (const uint8_t[][3]){{225, 250, 255}}, 1};

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  cJSON_AddNumberToObject(simulation_add_layer(simulation, "reef"), "seed",
                          (double)(simulation->seed >> 32));
  prints_init(simulation->state, simulation, &bubbles);
  return true;
}

static void reset(struct simulation *simulation) {
  prints_reset(simulation->state);
}

static void step(struct simulation *simulation, double seconds) {
  const struct reef_params *params = simulation->params;
  prints_step(simulation->state, params->people_strength, seconds);
}

const struct simulation_type reef_simulation = {
    .name = "reef",
    .help = "Water, sand and corals on the room's surfaces, as a home for a flock",
    .params = &table,
    .objects = OBJECTS_UNUSED,
    .state_size = sizeof(struct prints),
    .create = create,
    .reset = reset,
    .step = step,
};
