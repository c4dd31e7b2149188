#include "sim/fluid/multigrid.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/random.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// So few nodes are solved outright.
enum { COARSEST_NODES = 100 };
enum { POWER_ITERATIONS = 12 };
// Of the inverse of a row's absolute sum. Anything below 2 converges.
#define SWEEP_WEIGHT 1.6
#define SMOOTHING_WEIGHT (4.0 / 3)
// The coarser levels fall short, so the finest takes this much of their answer. Below 2 it
// converges.
#define OVERSHOOT 1.3
// A link weaker than this, against its nodes' diagonals, joins no group. It halves on each level.
#define WEAK_LINK 0.08

static void require_memory(bool had_enough) {
  if (had_enough)
    return;
  log_error("out of memory");
  abort();
}

cs_di *sparse_checked(cs_di *matrix) {
  require_memory(matrix);
  return matrix;
}

void sparse_add_entry(cs_di *triplets, int row, int column, double value) {
  require_memory(cs_di_entry(triplets, row, column, value));
}

cs_di *sparse_compress(cs_di *triplets) {
  cs_di *matrix = sparse_checked(cs_di_compress(triplets));
  cs_di_spfree(triplets);
  require_memory(cs_di_dupl(matrix));
  return matrix;
}

static double absolute_sum(const cs_di *matrix, int column) {
  double sum = 0;
  for (int k = matrix->p[column]; k < matrix->p[column + 1]; k++)
    sum += fabs(matrix->x[k]);
  return sum;
}

// The matrix's columns become rows. As `links` they lose their diagonal, and keep their sum
// instead.
static struct sparse_rows upload(struct gpu *gpu, const cs_di *matrix, bool as_links) {
  float(*rows)[4] = allocate((size_t)matrix->n, sizeof *rows);
  float(*entries)[2] = allocate((size_t)matrix->p[matrix->n], sizeof *entries);
  size_t count = 0;
  for (int node = 0; node < matrix->n; node++) {
    double sum = 0;
    rows[node][0] = (float)count;
    for (int k = matrix->p[node]; k < matrix->p[node + 1]; k++) {
      sum += matrix->x[k];
      if (as_links && matrix->i[k] == node)
        continue;
      entries[count][0] = (float)matrix->i[k];
      entries[count++][1] = (float)matrix->x[k];
    }
    rows[node][1] = (float)count;
    rows[node][2] = (float)sum;
    rows[node][3] = as_links ? (float)(SWEEP_WEIGHT / absolute_sum(matrix, node)) : 0;
  }
  assert(count < 1 << 24);
  struct sparse_rows result = {list_image_create(gpu, GL_RGBA32F, (size_t)matrix->n, rows),
                               list_image_create(gpu, GL_RG32F, count, entries)};
  free(rows);
  free(entries);
  return result;
}

// For each entry, whether it is a strong link. The caller frees it.
static bool *find_strong_links(const cs_di *matrix, double weak) {
  double *diagonal = allocate((size_t)matrix->n, sizeof *diagonal);
  bool *strong = allocate((size_t)matrix->p[matrix->n], sizeof *strong);
  for (int node = 0; node < matrix->n; node++)
    for (int k = matrix->p[node]; k < matrix->p[node + 1]; k++)
      diagonal[node] += matrix->i[k] == node ? matrix->x[k] : 0;
  for (int node = 0; node < matrix->n; node++)
    for (int k = matrix->p[node]; k < matrix->p[node + 1]; k++)
      strong[k] = -matrix->x[k] > weak * sqrt(diagonal[node] * diagonal[matrix->i[k]]);
  free(diagonal);
  return strong;
}

// A column for each group. A node whose strong neighbours are all free starts one with them, and
// the rest join a neighbour's. One with no strong link is left to the sweeps.
static cs_di *group_nodes(const cs_di *matrix, double weak) {
  bool *strong = find_strong_links(matrix, weak);
  int *groups = allocate((size_t)matrix->n, sizeof *groups), count = 0; // from 1
  for (int node = 0; node < matrix->n; node++) {
    int links = 0, taken = groups[node] > 0;
    for (int k = matrix->p[node]; k < matrix->p[node + 1]; k++) {
      links += strong[k];
      taken += strong[k] && groups[matrix->i[k]];
    }
    if (taken || !links)
      continue;
    groups[node] = ++count;
    for (int k = matrix->p[node]; k < matrix->p[node + 1]; k++)
      if (strong[k])
        groups[matrix->i[k]] = count;
  }
  if (!count)
    groups[0] = ++count;
  cs_di *members = sparse_checked(cs_di_spalloc(matrix->n, count, matrix->n, true, true));
  for (int node = 0; node < matrix->n; node++) {
    int group = groups[node];
    for (int k = matrix->p[node]; !group && k < matrix->p[node + 1]; k++)
      group = strong[k] ? groups[matrix->i[k]] : 0;
    if (group)
      sparse_add_entry(members, node, group - 1, 1);
  }
  free(groups);
  free(strong);
  return sparse_compress(members);
}

// Of the matrix with each row over its absolute sum, so at most 1. By power iteration, from below.
static double largest_eigenvalue(const cs_di *matrix) {
  size_t count = (size_t)matrix->n;
  double *values = allocate(count, sizeof *values), *next = allocate(count, sizeof *next);
  uint64_t random = 1;
  for (size_t node = 0; node < count; node++)
    values[node] = random_between(&random, -1, 1);
  double estimate = 1;
  for (int turn = 0; turn < POWER_ITERATIONS; turn++) {
    memset(next, 0, count * sizeof *next);
    cs_di_gaxpy(matrix, values, next);
    double before = 0, after = 0;
    for (int node = 0; node < matrix->n; node++) {
      double sum = absolute_sum(matrix, node);
      before += values[node] * next[node];
      after += next[node] * next[node] / sum;
      values[node] = next[node] / sum;
    }
    estimate = after / before;
  }
  free(values);
  free(next);
  return estimate;
}

// One sweep rounds off each group's edges.
static cs_di *make_prolongation(const cs_di *matrix, double weak) {
  cs_di *groups = group_nodes(matrix, weak),
        *change = sparse_checked(cs_di_multiply(matrix, groups));
  for (int k = 0; k < change->p[change->n]; k++)
    change->x[k] /= absolute_sum(matrix, change->i[k]);
  cs_di *result =
      sparse_checked(cs_di_add(groups, change, 1, -SMOOTHING_WEIGHT / largest_eigenvalue(matrix)));
  cs_di_spfree(groups);
  cs_di_spfree(change);
  return result;
}

static cs_di *coarsen(struct multigrid_level *level, struct gpu *gpu, const cs_di *matrix,
                      int index) {
  cs_di *up = make_prolongation(matrix, ldexp(WEAK_LINK, -index));
  cs_di *down = sparse_checked(cs_di_transpose(up, true));
  cs_di *half = sparse_checked(cs_di_multiply(matrix, up));
  cs_di *coarse = sparse_checked(cs_di_multiply(down, half));
  level->links = upload(gpu, matrix, true);
  level->to_coarse = upload(gpu, up, false);
  for (int k = 0; !index && k < down->p[down->n]; k++)
    down->x[k] *= OVERSHOOT;
  level->from_coarse = upload(gpu, down, false);
  cs_di_spfree(up);
  cs_di_spfree(down);
  cs_di_spfree(half);
  return coarse;
}

static struct sparse_rows invert(struct gpu *gpu, const cs_di *matrix) {
  cs_di *triplets = sparse_checked(cs_di_spalloc(matrix->n, matrix->n, 1, true, true));
  for (int node = 0; node < matrix->n; node++) {
    double response[COARSEST_NODES] = {0};
    response[node] = 1;
    bool solved = cs_di_cholsol(0, matrix, response);
    for (int other = 0; solved && other < matrix->n; other++)
      sparse_add_entry(triplets, other, node, response[other]);
  }
  cs_di *inverse = sparse_compress(triplets);
  struct sparse_rows rows = upload(gpu, inverse, false);
  cs_di_spfree(inverse);
  return rows;
}

void multigrid_init(struct multigrid *multigrid, struct gpu *gpu, const cs_di *matrix) {
  *multigrid =
      (struct multigrid){.relax = kernel_load(gpu, "fluid/multigrid/relax.comp", NULL),
                         .transfer = kernel_load(gpu, "fluid/multigrid/transfer.comp", NULL)};
  cs_di *owned = NULL;
  for (int index = 0;; index++) {
    assert(index < MULTIGRID_LEVEL_LIMIT);
    struct multigrid_level *level = &multigrid->levels[multigrid->level_count++];
    level->loads = list_image_create(gpu, GL_R32F, (size_t)matrix->n, NULL);
    level->answer = list_image_create(gpu, GL_R32F, (size_t)matrix->n, NULL);
    level->spare = list_image_create(gpu, GL_R32F, (size_t)matrix->n, NULL);
    if (matrix->n <= COARSEST_NODES)
      break;
    cs_di *coarse = coarsen(level, gpu, matrix, index);
    cs_di_spfree(owned);
    matrix = owned = coarse;
  }
  multigrid->inverse = invert(gpu, matrix);
  cs_di_spfree(owned);
}

static void run(struct kernel *kernel, const struct sparse_rows *matrix,
                const struct list_image *values, const struct list_image *results) {
  list_image_bind(&matrix->rows, 0);
  list_image_bind(&matrix->entries, 1);
  list_image_bind(values, 2);
  list_image_bind(results, 3);
  kernel_run(kernel, results->count, NO_BUFFERS);
}

static void transfer(const struct multigrid *multigrid, const struct sparse_rows *matrix,
                     const struct list_image *values, const struct list_image *results, bool adds) {
  kernel_set(multigrid->transfer, "adds", adds);
  run(multigrid->transfer, matrix, values, results);
}

// As in shaders/fluid/multigrid/relax.comp.
enum task { SWEEP_FROM_ZERO, SWEEP, FIND_LACK };

// A sweep's result becomes the answer, and the lack is left in `spare`.
static void relax(const struct multigrid *multigrid, struct multigrid_level *level,
                  enum task task) {
  kernel_set(multigrid->relax, "task", task);
  list_image_bind(&level->loads, 4);
  run(multigrid->relax, &level->links, &level->answer, &level->spare);
  if (task != FIND_LACK)
    gpu_swap(&level->answer.texture, &level->spare.texture);
}

static void v_cycle(struct multigrid *multigrid, int index) {
  struct multigrid_level *level = &multigrid->levels[index], *coarse = level + 1;
  if (index == multigrid->level_count - 1) {
    transfer(multigrid, &multigrid->inverse, &level->loads, &level->answer, false);
    return;
  }
  relax(multigrid, level, index ? SWEEP_FROM_ZERO : SWEEP);
  relax(multigrid, level, FIND_LACK);
  transfer(multigrid, &level->to_coarse, &level->spare, &coarse->loads, false);
  v_cycle(multigrid, index + 1);
  transfer(multigrid, &level->from_coarse, &coarse->answer, &level->answer, true);
  relax(multigrid, level, SWEEP);
}

void multigrid_cycle(struct multigrid *multigrid) {
  v_cycle(multigrid, 0);
}
