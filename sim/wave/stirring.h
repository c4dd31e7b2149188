// A moving picture that raises the surface where it brightens, and lowers it where it darkens.
#pragma once

#include "sim/picture/feed.h"
#include "sim/wave/sheet.h"

// It starts as zero, and stays so if there is no picture.
struct stirring {
  struct picture_feed feed;
  struct picture_probe probe;
  struct list_image former;
  struct kernel *stir;
};

bool stirring_init(struct stirring *stirring, struct simulation *simulation,
                   const struct lattice *lattice, struct error *error);

// `height` is that for a change from black to white. With 0 it only takes note of the picture.
void stirring_step(struct stirring *stirring, struct wave_solver *solver, double height);
