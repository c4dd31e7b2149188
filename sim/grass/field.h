// How the grass bends, on a grid that is far coarser than the blades.
#pragma once

#include "sim/engine/imprint_list.h"
#include "sim/grass/sowing.h"

enum { STAMP_LIMIT = 128 };

// What a touch does to the field for one tick. Laid out as the shader reads it.
struct stamp {
  vec3 from; // it covers the line between these two
  float radius;
  vec3 to;
  float weight; // how flat it treads the grass, from 0 to 1
  vec3 push;    // a change in how fast the grass bends, in rad/s
  float blast;  // the same, outwards from a ring
  float ring;   // that ring's radius
  float unused[3];
};

// Cells are evenly spaced within `even` of the centre, and beyond that in asinh(distance / focus).
// With no focus, all are even. They are stored by layer (Y), row (Z) and column (X).
struct grass_field {
  uint32_t size[3];
  vec3 centre, low, extent; // the last two in those warped coordinates
  vec3 even;
  float focus;
  struct kernel *kernel;
  GLuint bends; // lean x, y, z and how trampled
  GLuint motions, stamps;
  struct imprint_list imprints; // for the next step
  double drift[3];              // how far the gusts have travelled, in gusts
};

void grass_field_init(struct grass_field *field, struct simulation *simulation,
                      const struct sowing *sowing);
void grass_field_reset(struct grass_field *field);
void grass_field_step(struct grass_field *field, const struct grass_params *params,
                      const struct stamp *stamps, uint32_t stamp_count, double seconds);
