// A JPEG's brightness alone, through libjpeg-turbo, which is much faster at it than image_decode().
#pragma once

#include "sim/import/image.h"

// False for anything but a flawless JPEG of at most that side. image_decode() can say what is
// wrong.
bool grey_jpeg_decode(const struct bytes *file, int side_limit, struct pixels *pixels);
