// A coral reef on the room's surfaces, behind all else. Nothing in it is simulated: the pages lay
// it out from a seed, and sway it by the stream's clock.
#include "sim/engine/simulation.h"

struct reef_params {
  double corals, bubbles, shimmer, sway;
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
};

static const struct param_table table = PARAM_TABLE(rows);

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  cJSON_AddNumberToObject(simulation_add_layer(simulation, "reef"), "seed",
                          (double)(simulation->seed >> 32));
  return true;
}

static void reset(struct simulation *simulation) {
  (void)simulation;
}

static void step(struct simulation *simulation, double seconds) {
  (void)simulation, (void)seconds;
}

const struct simulation_type reef_simulation = {
    .name = "reef",
    .help = "Water, sand and corals on the room's surfaces, as a home for a flock",
    .params = &table,
    .objects = OBJECTS_UNUSED,
    .state_size = 1,
    .create = create,
    .reset = reset,
    .step = step,
};
