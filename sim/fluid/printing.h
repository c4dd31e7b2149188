// A picture that is painted into the dye, for the flow to carry off.
#pragma once

#include "sim/fluid/body.h"
#include "sim/picture/feed.h"

// It starts as zero, and stays so if there is no picture.
struct printing {
  struct picture_feed feed;
  struct kernel *print;
  double cycle; // how far through its period it is
  // For each dye, the box of texels that the picture covers, and where in it each of those is.
  struct print_area {
    int first[2];
    struct fluid_image places;
  } areas[PICTURE_SHEET_LIMIT];
};

bool printing_init(struct printing *printing, struct simulation *simulation,
                   const struct fluid_body *body, struct error *error);

// Paints all of it at once.
void printing_reset(struct printing *printing, const struct fluid_body *body);
void printing_step(struct printing *printing, const struct fluid_body *body, double seconds);
