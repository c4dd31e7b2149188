// The lying snow, on the GPU. Depths are whole numbers of a tiny unit, so that moving snow loses
// none, and sums come out the same in any order.
#pragma once

#include "sim/gpu/list_image.h"
#include "sim/snowfall/cells.h"

// As in shaders/snowfall/ledger.glsl.
enum account { ACCOUNT_FELL, ACCOUNT_MELTED, ACCOUNT_COMPACTED, ACCOUNT_LEFT, ACCOUNT_COUNT };

// What one tick brings.
struct weather {
  double fall, melt; // metres
  double settling;   // a share of the depth
  double cleared;    // metres that melt besides, where snow is kept off
};

struct sliding {
  double repose; // degrees
  double grip;   // metres
  double creep;  // square metres in each sweep
};

// A cell's part in a touch.
struct dent {
  uint32_t cell;
  float depth; // metres taken away, if it has them
  float share; // of all that is taken, given to this cell
};

struct digging {
  double packing;  // the share of what is taken that is pressed away, and not heaped
  double kept;     // metres that it leaves in any cell
  bool has_shares; // they add up to 1; else to 0, which loses the snow
};

struct snowpack {
  const struct cells *cells;
  double unit; // metres
  struct kernel *weather, *slide, *dig, *heap, *publish;
  struct list_image depths[3]; // now, zeros for the next sweep, and spent
  struct list_image links, drops, rooms, grips, catches, places;
  const struct list_image *clearings; // or NULL
  GLuint ledger, dents, atlas;
  uint32_t dither;
  float accounts[ACCOUNT_COUNT]; // cubic metres
};

void snowpack_init(struct snowpack *pack, struct gpu *gpu, const struct cells *cells);
void snowpack_clear(struct snowpack *pack);

// `catches` is each cell's multiple of the fall.
void snowpack_set_catches(struct snowpack *pack, const float *catches);
// `clearings` has for each cell how far snow is kept off it, from 0 to 1. It may change at any
// time.
void snowpack_keep_clear(struct snowpack *pack, struct gpu *gpu,
                         const struct list_image *clearings);
void snowpack_weather(struct snowpack *pack, struct weather weather);
void snowpack_slide(struct snowpack *pack, struct sliding sliding, int sweeps);

// No cell may come twice.
void snowpack_dent(struct snowpack *pack, const struct dent *dents, uint32_t count,
                   struct digging digging);

// These take the pack, and bring `atlas` and `accounts` up to date.
void snowpack_publish(void *context);
void snowpack_count(void *context);
