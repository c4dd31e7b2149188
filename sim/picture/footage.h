// An image or a video from a file, as a texture.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/picture/source.h"

struct footage;

// Its longer side gets `resolution` texels, or with 0 the file's own number. NULL on failure.
struct footage *footage_open(struct simulation *owner, const char *path, int resolution,
                             struct error *error);

// Takes NULL.
void footage_close(struct footage *footage);

// Its width over its height, as it is meant to be seen.
double footage_aspect(const struct footage *footage);

bool footage_has_alpha(const struct footage *footage);

// As it is at the scene's present tick.
struct picture_image footage_take(struct footage *footage);
