// An image that a simulation takes in: an image file, a video, or another simulation's picture.
#pragma once

#include "sim/picture/picture.h"

struct picture_input;

// For `create`. `value` is that of a PARAM_FILE row with `.or_simulation`. An empty one gives
// one clear texel. A simulation that is named is made first, and from then on steps first. `onto`
// is the asker's own picture, already made, or NULL; a fluid's dye is laid out to match it.
// NULL on failure.
struct picture_input *picture_input_open(struct simulation *asker, struct picture *onto,
                                         const char *value, struct error *error);

// The same for an asker that has no picture of its own. The layout must outlive the input.
struct picture_target {
  const struct picture_layout *layout; // or NULL
  int columns, rows;
};
struct picture_input *picture_input_open_onto(struct simulation *asker, struct picture_target onto,
                                              const char *value, struct error *error);

// Where it lies, or NULL if that is nowhere.
const struct picture_layout *picture_input_layout(const struct picture_input *input);

// Takes NULL.
void picture_input_close(struct picture_input *input);

// As it is at this tick; the texture and its size may differ from call to call. It may change the
// bound program, textures and image units, so take all inputs before binding any.
struct picture_image picture_input_take(struct picture_input *input);
