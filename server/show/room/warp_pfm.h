// Warps as PFM images. Each pixel stands for a place on the output, and its first two numbers are
// the place in the picture that shows there.
#pragma once

#include "server/show/room/warp_mesh.h"

// Programs differ in which way is up. docs/programming/importing.md says how each is read.
enum pfm_source { PFM_ALONE, PFM_FROM_SGCT, PFM_FROM_MPCDI };

bool is_pfm(const struct bytes *file);

// `name` is for errors. On failure there is nothing to free.
bool warp_pfm_parse(struct warp_mesh *mesh, const char *name, const struct bytes *file,
                    enum pfm_source source, struct error *error);
