// An image file, upright and at the size that is wanted.
#pragma once

#include "sim/import/image.h"

// Whether the file is one for still_read(), rather than for libavformat.
bool still_recognise(const char *path, bool *is_still, struct error *error);

// Gives four channels, from the lowest row up. With `side` 0 it keeps its own pixels, if they
// are within the limit.
bool still_read(const char *path, int side, struct pixels *pixels, double *aspect,
                struct error *error);
