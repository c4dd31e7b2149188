// Masks to spray through: built-in figures, and the user's images.
#pragma once

#include "protocol/events/event.h"

enum { STENCIL_SIDE = 256, STENCIL_LIMIT = 64, STENCIL_IMAGE_SIDE_LIMIT = 4096, NO_STENCIL = -1 };

// A mask spans the square round the cone, from its top row down. Paint passes where it is 255.
struct stencils {
  char names[STENCIL_LIMIT][NAME_CAPACITY];
  uint8_t (*masks)[STENCIL_SIDE * STENCIL_SIDE];
  int count;
};

// `path` is an image, a folder of them, or empty. Free the set even after a failure.
bool stencils_load(struct stencils *stencils, const char *path, struct error *error);
void stencils_free(struct stencils *stencils);

// The empty name gives NO_STENCIL.
bool stencils_find(const struct stencils *stencils, const char *name, int *index,
                   struct error *error);

// A small PNG: white, with the mask as its alpha.
void stencil_preview(const struct stencils *stencils, int index, struct bytes *png);
