#include "sim/wave/drops.h"

// In radii. A Gaussian gives off waves of about this length best.
#define WAVELENGTH 5.0
// In cycles a step, so that a drop ends where waves stand still, and is not lost between steps.
#define SLOWEST 0.01
#define FASTEST 0.25

bool drops_add(struct drops *drops, struct drop drop) {
  if (drops->count == DROP_LIMIT)
    return false;
  drops->items[drops->count++] = drop;
  return true;
}

// It starts with the full push, so that the very next frame shows it, and ends having added
// nothing.
static double total_lift(const struct drop *drop) {
  double left = fmax(1 - drop->phase / drop->bobs, 0);
  return drop->phase > 0 ? drop->height * left * cos(2 * M_PI * drop->phase) : 0;
}

void drops_step(struct drops *drops, struct wave_solver *solver, struct footprint *footprint,
                double distance) {
  for (int i = drops->count - 1; i >= 0; i--) {
    struct drop *drop = &drops->items[i];
    double before = total_lift(drop);
    drop->phase += fmin(fmax(distance / (WAVELENGTH * drop->radius), SLOWEST),
                        FASTEST / (drop->phase > 0 ? 1 : 4));
    footprint_find(footprint, solver->lattice, drop->start, drop->centre, drop->radius);
    wave_solver_lift(solver, footprint, (float)(total_lift(drop) - before));
    if (drop->phase >= drop->bobs)
      *drop = drops->items[--drops->count];
  }
}
