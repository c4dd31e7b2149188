// Warp meshes in Paul Bourke's text format.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

enum { WARP_SIDE_LIMIT = 1024, WARP_NODE_FLOATS = 5 };

// A node is x and y on the output and u and v in the picture, all from 0 to 1 from the top left,
// and an intensity that is negative where nothing is drawn. Rows are in the file's order.
struct warp_mesh {
  uint32_t columns, rows;
  float *nodes; // release with free()
};

// Cuts `text` up. `name` is for errors. On failure there is nothing to free.
bool warp_mesh_parse(struct warp_mesh *mesh, const char *name, struct bytes *text,
                     struct error *error);
