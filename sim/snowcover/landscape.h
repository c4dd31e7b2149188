// What the pages are given to draw a terrain and its cover.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/snowcover/cover.h"

struct landscape {
  struct channel *cover;
  struct channel *shown; // the same, or a smaller copy of a cover too large for a browser
  struct kernel *shrink;
};

// Declares the cover's channels and the layer, which it returns.
cJSON *landscape_init(struct landscape *landscape, struct simulation *simulation,
                      const struct cover *cover);

// For when the cover has been computed again.
void landscape_refresh(struct landscape *landscape);
