// Sets text in the system's fonts. Pango finds a font for each letter through fontconfig, shapes
// them with HarfBuzz, orders right-to-left runs, and breaks lines.
#pragma once

#include "sim/media/params.h"

struct lettering;

struct lettering *lettering_create(int columns, int rows);

// Takes NULL.
void lettering_free(struct lettering *lettering);

// RGBA bytes from the lowest row up, which last until the next call. NULL if they would be the same
// as last time. `missing` gets the number of characters that no font has.
const uint8_t *lettering_draw(struct lettering *lettering, const struct media_params *params,
                              int *missing);
