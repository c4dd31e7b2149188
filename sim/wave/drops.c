#include "sim/wave/drops.h"

// In radii. A Gaussian gives off waves of about this length best.
#define WAVELENGTH 5.0
// In cycles a step, so that a drop ends where waves stand still, and is not lost between steps.
#define SLOWEST 0.01
#define FASTEST 0.25

void drops_add(struct drops *drops, struct sheet *sheet, struct drop drop) {
  if (drop.bobs > 1 && drops->count < DROP_LIMIT)
    drops->items[drops->count++] = drop;
  else
    sheet_lift(sheet, drop.spot, drop.height);
}

// It starts with the full push, so that the very next frame shows it, and ends having added
// nothing.
static double total_lift(const struct drop *drop) {
  double left = fmax(1 - drop->phase / drop->bobs, 0);
  return drop->phase > 0 ? drop->height * left * cos(2 * M_PI * drop->phase) : 0;
}

void drops_step(struct drops *drops, struct sheet *sheet, double distance) {
  for (int i = drops->count - 1; i >= 0 && sheet_has_time(sheet); i--) {
    struct drop *drop = &drops->items[i];
    double before = total_lift(drop);
    drop->phase += fmin(fmax(distance / (WAVELENGTH * drop->spot.radius), SLOWEST),
                        FASTEST / (drop->phase > 0 ? 1 : 4));
    sheet_lift(sheet, drop->spot, (float)(total_lift(drop) - before));
    if (drop->phase >= drop->bobs)
      *drop = drops->items[--drops->count];
  }
}
