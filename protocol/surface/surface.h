// Rebuilds an isosurface's mesh from its small form, which docs/programming/isosurface.md
// specifies. It needs no C library: the pages run it too, as WebAssembly.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SURFACE_BALL_LIMIT = 128, SURFACE_SAMPLE_LIMIT = 1024, SURFACE_TRIANGLES_A_VERTEX = 3 };

// The field's samples. Crossings count one more layer of points round them.
struct lattice {
  int32_t samples[3];
  float origin[3], spacing;
};

// As the channel holds them. Places are from the middle of the lattice.
struct shapes {
  float core; // none, sphere, box or torus, from 0
  float core_radius, blend, threshold;
  float balls[SURFACE_BALL_LIMIT][4]; // centre and radius
};

struct surface {
  struct lattice lattice;
  uint32_t count; // of crossings, and so of vertices
  const uint32_t *crossings;
  // One of these two.
  const float *shares;
  const struct shapes *shapes;
  uint32_t ball_count;

  float (*places)[3], (*normals)[3];
  uint32_t (*triangles)[3]; // with space for SURFACE_TRIANGLES_A_VERTEX for each crossing
  void *scratch;
};

size_t surface_scratch_size(const struct lattice *lattice, uint32_t count);

// Returns the number of triangles, or -1 if the crossings are out of order or of the lattice.
int32_t surface_rebuild(const struct surface *surface);
