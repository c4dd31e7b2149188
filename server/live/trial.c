#include "server/live/trial.h"

#include "protocol/support/clock.h"
#include "server/live/stream_cost.h"

// The first ticks also compile shaders, start encoders and make key frames.
enum { FIRST_TICKS = 2, WARM_UP_TICKS = 20, COUNTED_TICKS = 60 };
// So many ticks in a row that take this many times their share end it early.
enum { HOPELESS_TICKS = 3 };
#define HOPELESS_LOAD 1.5
#define STROKE_EVERY_SECONDS 0.1

struct loads {
  double ticking[COUNTED_TICKS], encoding[COUNTED_TICKS];
};

static int compare_loads(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

// The slowest tenth is left out, since the running scene and other programs get in the way.
static double usual(double loads[COUNTED_TICKS]) {
  enum { KEPT = COUNTED_TICKS * 9 / 10 };
  qsort(loads, COUNTED_TICKS, sizeof *loads, compare_loads);
  double sum = 0;
  for (int i = 0; i < KEPT; i++)
    sum += loads[i];
  return sum / KEPT;
}

static bool play(const struct trial *trial, struct player *player, struct chains *chains,
                 double *load, struct error *error) {
  const struct room_layout *room = &player->order.room;
  struct cue cue = {.attract_every = STROKE_EVERY_SECONDS,
                    .eye = {(float)room->centre[0], 1.6f, (float)room->centre[1]}};
  struct loads loads = {0};
  double seconds = 0, rate = trial->setup.rate;
  for (int tick = 0, hopeless = 0; tick < WARM_UP_TICKS + COUNTED_TICKS; tick++) {
    if (!trial->await_turn(trial->context, seconds))
      return REFUSE(error, ERROR_UNAVAILABLE, "the trial was called off");
    double started = clock_seconds();
    struct stream_cost cost;
    player_play(player, &cue);
    double stepped = clock_seconds();
    if (!stream_cost_measure(&cost, &player->capture, chains))
      return REFUSE(error, ERROR_GPU, "the graphics device did not answer");
    if (!gpu_check(&player->scene->gpu, error))
      return false;
    seconds = clock_seconds() - started;
    double ticking = (stepped - started + cost.read_seconds) * rate,
           encoding = cost.encode_seconds * rate;
    *load = fmax(ticking, encoding);
    hopeless = tick >= FIRST_TICKS && *load > HOPELESS_LOAD ? hopeless + 1 : 0;
    if (hopeless == HOPELESS_TICKS)
      return true;
    if (tick >= WARM_UP_TICKS) {
      loads.ticking[tick - WARM_UP_TICKS] = ticking;
      loads.encoding[tick - WARM_UP_TICKS] = encoding;
    }
  }
  *load = fmax(usual(loads.ticking), usual(loads.encoding));
  return true;
}

bool trial_run(const struct trial *trial, const struct load_order *order, double *load,
               struct error *error) {
  struct scene_setup setup = trial->setup;
  setup.state_folder = NULL; // or its strokes would be saved over the visitors' painting
  struct player *player = player_load(order, setup, error);
  if (!player)
    return false;
  struct chains *chains = allocate(1, sizeof *chains);
  bool ok = play(trial, player, chains, load, error);
  chains_free(chains);
  free(chains);
  player_free(player);
  return ok;
}
