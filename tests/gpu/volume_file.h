// For tests of isosurfaces.
#pragma once

#include "tests/support/testing.h"

#define SURFACE(params) "{\"simulations\": {\"s\": {\"type\": \"isosurface\", " params "}}}"

static inline struct path volume_file(const float *values, int z, int y, int x) {
  struct bytes file = {0};
  bytes_append(&file, "\x93NUMPY\x01\x00\x76\x00", 10);
  bytes_print(&file, "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d)}", z, y, x);
  bytes_print(&file, "%*s", (int)(128 - file.size), "\n");
  bytes_append(&file, values, sizeof *values * z * y * x);
  struct path path = scratch_file("volume.npy", file.data, file.size);
  bytes_free(&file);
  return path;
}
