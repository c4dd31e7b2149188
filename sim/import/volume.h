// Volumes from NumPy .npy files: versions 1 to 3; booleans, integers and floats of 2, 4 or 8 bytes;
// either byte order; C or Fortran order.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

enum {
  VOLUME_SAMPLE_LIMIT = 1 << 25, // 320³ fits
  VOLUME_SIDE_LIMIT = 2048,      // what every GPU's 3D textures can take
};

struct volume {
  uint32_t size[3]; // x, y, z: the file's shape backwards. Each is at least 1.
  float *values;    // [z][y][x], all finite. Release with free().
  float min, max;
};

// On refusal there is nothing to release.
bool volume_decode(const uint8_t *data, size_t size, struct volume *volume, struct error *error);
bool volume_read(const char *path, struct volume *volume, struct error *error);
