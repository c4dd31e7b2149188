// Small videos whose frames carry their numbers.
#pragma once

#include "tests/support/testing.h"

#include <stdint.h>

enum { FILM_WIDTH = 64, FILM_HEIGHT = 32, FILM_BITS = 8 };

// The upper half has a stripe for each bit of the frame's number, lowest on the left. The lower
// half is black. `rate` is such as "30000:1001".
struct path numbered_film(const char *name, const char *rate, int frames);

// Runs ffmpeg, with spaces between the options.
struct path converted_film(const struct path *from, const char *options, const char *name);

// From RGBA bytes with the lowest row first.
int film_frame_number(const uint8_t *texels, int columns, int rows);
