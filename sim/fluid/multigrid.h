// Solves a graph's Laplacian on the GPU, by algebraic multigrid with smoothed aggregation (Vaněk,
// Mandel and Brezina, 1996). Every cycle lessens the error, whatever the graph.
#pragma once

#include "sim/gpu/kernel.h"
#include "sim/gpu/list_image.h"

#include <suitesparse/cs.h>

// Each level has at most half the nodes of the last.
enum { MULTIGRID_LEVEL_LIMIT = 24 };

// As shaders/fluid/multigrid/rows.glsl reads it.
struct sparse_rows {
  struct list_image rows, entries;
};

struct multigrid_level {
  struct sparse_rows links, to_coarse, from_coarse;
  struct list_image loads, answer, spare;
};

// The context owns all that it holds. Fill the first level's `loads`, and read its `answer`.
struct multigrid {
  struct multigrid_level levels[MULTIGRID_LEVEL_LIMIT];
  int level_count;
  struct sparse_rows inverse; // of the last level
  struct kernel *relax, *transfer;
};

// The matrix is compressed, symmetric and positive definite.
void multigrid_init(struct multigrid *multigrid, struct gpu *gpu, const cs_di *matrix);

// Goes on from the answer that is there.
void multigrid_cycle(struct multigrid *multigrid);

// CXSparse fails only for lack of memory.
cs_di *sparse_checked(cs_di *matrix) __attribute__((returns_nonnull));
void sparse_add_entry(cs_di *triplets, int row, int column, double value);

// Frees the triplets.
cs_di *sparse_compress(cs_di *triplets) __attribute__((returns_nonnull));
