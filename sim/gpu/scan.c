// Each invocation takes a run of values by itself. That needs no shared memory and no barriers,
// which are slow on a software renderer.
#include "sim/gpu/scan.h"

#include <assert.h>

// A list below SHORT_LIST is one run: that is quicker than two more dispatches.
enum { RUN = 32, SHORT_LIST = 256 };

// The total has a place of its own after the last value.
static uint32_t run_count(uint32_t count) {
  return count / RUN + 1;
}

void scan_init(struct scan *scan, struct gpu *gpu, uint32_t capacity) {
  *scan = (struct scan){.add_up = kernel_load(gpu, "scan/add_up.comp", NULL),
                        .spread = kernel_load(gpu, "scan/spread.comp", NULL),
                        .zero = gpu_buffer(gpu, sizeof(uint32_t), NULL),
                        .capacity = capacity};
  for (uint32_t level = 0, count = capacity; count >= SHORT_LIST; level++) {
    count = run_count(count);
    scan->levels[level] = gpu_buffer(gpu, ((size_t)count + 1) * sizeof(uint32_t), NULL);
  }
}

static void scan_in_place(const struct scan *scan, int level, GLuint values, uint32_t count) {
  bool is_short = count < SHORT_LIST;
  uint32_t runs = is_short ? 1 : run_count(count);
  GLuint starts = is_short ? scan->zero : scan->levels[level];
  if (!is_short) {
    kernel_set(scan->add_up, "count", count);
    kernel_set(scan->add_up, "run", RUN);
    kernel_run(scan->add_up, runs, BUFFERS(values, starts));
    scan_in_place(scan, level + 1, starts, runs);
  }
  kernel_set(scan->spread, "count", count);
  kernel_set(scan->spread, "run", is_short ? SHORT_LIST : RUN);
  kernel_run(scan->spread, runs, BUFFERS(values, starts));
}

void scan_run(const struct scan *scan, GLuint values, GLuint sums, uint32_t count) {
  assert(count <= scan->capacity);
  // Mesa reorders reads and writes of one buffer at two bindings, so the kernels take just one.
  if (values != sums)
    gpu_copy(values, sums, count * sizeof(uint32_t));
  scan_in_place(scan, 0, sums, count);
}
