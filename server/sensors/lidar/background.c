#include "server/sensors/lidar/background.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

#define MOST_CREDIT 8.0f
#define FLICKER_GAIN 4.0f  // so that a thing lasts which only one scan in five meets
#define NO_ECHO_LOSS 0.25f // dark and shiny things often give none
#define GONE_SECONDS 1.0f
#define UNCOVERED_PATIENCE 0.3f
#define DRIFT_ECHOES 400.0f // over which a range is averaged

static bool is_known(const struct beam_surface *surface) {
  return surface->settled >= 1;
}

static bool matches(const struct beam_surface *surface, float range) {
  return surface->range > 0 && fabsf(range - surface->range) <
                                   0.06f + 0.01f * range + 2 * SMALLER(surface->deviation, 0.06f);
}

static float farthest_known(const struct beam_surface *surfaces) {
  float farthest = 0;
  for (int i = 0; i < SURFACES_IN_A_BEAM; i++)
    if (is_known(&surfaces[i]) && surfaces[i].absent < GONE_SECONDS)
      farthest = LARGER(farthest, surfaces[i].range);
  return farthest > 0 ? farthest : INFINITY;
}

static float worth(const struct beam_surface *surface) {
  return surface->credit + (is_known(surface) ? MOST_CREDIT : 0);
}

// The surface that the echo is of. A new one replaces the weakest, but never the farthest.
static struct beam_surface *take_echo(struct beam_surface *surfaces, float range) {
  struct beam_surface *met = NULL, *farthest = surfaces, *end = surfaces + SURFACES_IN_A_BEAM;
  for (struct beam_surface *surface = surfaces; surface < end; surface++) {
    if (matches(surface, range) && (!met || worth(surface) > worth(met)))
      met = surface;
    if (surface->range > farthest->range)
      farthest = surface;
  }
  if (!met) {
    for (struct beam_surface *surface = surfaces; surface < end; surface++)
      if (surface != farthest && (!met || worth(surface) < worth(met)))
        met = surface;
    *met = (struct beam_surface){range};
  }
  met->echo_count = SMALLER(met->echo_count + 1, DRIFT_ECHOES);
  float share = 1 / met->echo_count, off = range - met->range;
  met->range += share * off;
  met->deviation += share * (fabsf(off) - met->deviation);
  return met;
}

// People only ever shorten a beam. So a surface is the room's if the beam seldom went past it, or
// if it was met from the first scans to the last.
static void end_learning(struct background *background, int beam) {
  struct beam_surface *surfaces = background->surfaces[beam], kept[SURFACES_IN_A_BEAM] = {0};
  float open = (float)(background->scan_count - background->echo_counts[beam]);
  for (int i = 0; i < SURFACES_IN_A_BEAM; i++) {
    const struct beam_surface *surface = &surfaces[i];
    float passed = open > 0.2f * (float)background->scan_count ? open : 0;
    for (int k = 0; k < SURFACES_IN_A_BEAM; k++)
      passed += surfaces[k].range > surface->range ? surfaces[k].echo_count : 0;
    bool lasted = surface->credit > 0.6f * LEARNING_SECONDS && surface->echo_count > 2;
    if (surface->range > 0 && (lasted || surface->echo_count > passed))
      kept[i] = (struct beam_surface){surface->range, surface->deviation, LEARNING_SECONDS,
                                      .settled = 1, .echo_count = surface->echo_count};
  }
  memcpy(surfaces, kept, sizeof kept);
}

// Here a surface's credit is the time from its first echo to its last.
void background_learn(struct background *background, const struct scan *scan, float seconds) {
  background->learned += seconds;
  background->scan_count++;
  for (int beam = 0; beam < scan->count; beam++) {
    struct beam_surface *surfaces = background->surfaces[beam];
    for (int i = 0; i < SURFACES_IN_A_BEAM; i++)
      surfaces[i].absent += seconds;
    if (scan->ranges[beam] > 0) {
      struct beam_surface *met = take_echo(surfaces, scan->ranges[beam]);
      met->credit += met->absent;
      met->absent = 0;
      background->echo_counts[beam]++;
    }
    if (background_is_learned(background))
      end_learning(background, beam);
  }
}

static bool is_in_room(const struct beam_surface *surfaces, float range) {
  for (int i = 0; i < SURFACES_IN_A_BEAM; i++)
    if (is_known(&surfaces[i]) && matches(&surfaces[i], range))
      return true;
  return false;
}

// A beam at an edge may meet what its neighbour does. What lies behind the room has been uncovered.
void background_find_new(const struct background *background, const struct scan *scan,
                         bool *is_new) {
  for (int beam = 0; beam < scan->count; beam++) {
    float range = scan->ranges[beam];
    is_new[beam] = range > 0 && !is_in_room(background->surfaces[beam], range) &&
                   range < farthest_known(background->surfaces[beam]);
    int last = SMALLER(beam + scan->spread, scan->count - 1);
    for (int near = LARGER(beam - scan->spread, 0); near <= last && is_new[beam]; near++)
      is_new[beam] = !is_in_room(background->surfaces[near], range);
  }
}

bool background_is_near(const struct background *background, const struct scan *scan, int beam,
                        float metres) {
  float range = scan->ranges[beam];
  int reach = (int)(metres / LARGER(range, metres) / scan->step);
  for (int near = LARGER(beam - reach, 0); near <= SMALLER(beam + reach, scan->count - 1); near++)
    for (int i = 0; i < SURFACES_IN_A_BEAM; i++)
      if (is_known(&background->surfaces[near][i]) &&
          fabsf(background->surfaces[near][i].range - range) < metres)
        return true;
  return false;
}

static void follow_beam(struct beam_surface *surfaces, float range, float patience, float seconds) {
  struct beam_surface *met = NULL;
  if (range > 0) {
    patience = range > farthest_known(surfaces) ? UNCOVERED_PATIENCE : patience;
    met = take_echo(surfaces, range);
    // A place where people often stand must not add up to a thing.
    float gain = is_known(met) || patience <= THING_PATIENCE ? FLICKER_GAIN : 1;
    met->credit = SMALLER(met->credit + gain * seconds, MOST_CREDIT);
    met->settled = SMALLER(met->settled + (seconds + SMALLER(met->absent, 0.3f)) / patience, 1);
    met->absent = 0;
  }
  for (struct beam_surface *surface = surfaces; surface < surfaces + SURFACES_IN_A_BEAM;
       surface++) {
    if (surface == met || surface->range == 0 || (met && range < surface->range))
      continue;
    surface->absent += seconds;
    surface->credit -= met ? seconds : NO_ECHO_LOSS * seconds;
    if (surface->credit <= 0)
      *surface = (struct beam_surface){0};
  }
}

void background_follow(struct background *background, const struct scan *scan,
                       const float *patience, float seconds) {
  for (int beam = 0; beam < scan->count; beam++)
    if (scan->ranges[beam] != NOT_MEASURED)
      follow_beam(background->surfaces[beam], scan->ranges[beam], patience[beam], seconds);
}
