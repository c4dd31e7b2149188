// Reading pictures, and making images for them.
#pragma once

#include "sim/import/image.h"
#include "tests/support/scenes.h"

struct test_picture {
  int columns, rows;
  float (*texels)[4];
};

// Of the simulation of that name. The caller frees the texels.
struct test_picture test_picture(struct scene *scene, const char *simulation);

// At shares of its width and height, from the lower left.
const float *test_texel(const struct test_picture *picture, double u, double v);

// Red and green above, and blue and clear below. The caller frees the file.
struct bytes quartered_image(int width, int height, bool jpeg);
struct path quartered_png(const char *name, int width, int height);
