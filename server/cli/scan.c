// Turns photographs of a projector's Gray codes into a map from the camera's pixels to its own.
#include "protocol/scan/gray_code.h"
#include "protocol/support/memory.h"
#include "protocol/support/workers.h"
#include "server/cli/commands.h"
#include "server/cli/export.h"
#include "server/cli/scan_checks.h"
#include "sim/import/orientation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_BATCH = 8, SMALLEST_SIDE = 4, LARGEST_SIDE = 1 << GRAY_CODE_BIT_LIMIT };

// Photographs are read a few at a time, since all of them together may not fit in memory.
struct scan {
  struct scan_plan plan;
  struct photographs all;
  struct thumbnail *thumbnails;
  size_t first; // of the batch
  struct photograph batch[LARGEST_BATCH];
  struct error errors[LARGEST_BATCH];
  int width, height, orientation; // of the first photograph, upright
  uint16_t *codes[2], *doubts[2];
};

static bool read_size(const char *text, struct scan_plan *plan, struct error *error) {
  char *rest;
  unsigned long sides[2] = {strtoul(text, &rest, 10)};
  size_t sign = strncmp(rest, "×", strlen("×")) ? strspn(rest, "xX") : strlen("×");
  sides[1] = sign ? strtoul(rest + sign, &rest, 10) : 0;
  for (int axis = 0; axis < 2; axis++) {
    if (*rest || sides[axis] < SMALLEST_SIDE || sides[axis] > LARGEST_SIDE)
      return REFUSE(error, ERROR_BAD_VALUE,
                    "--size takes the projector's pixels, such as 1920x1080, each from %d to %d, "
                    "not \"%s\"",
                    SMALLEST_SIDE, LARGEST_SIDE, text);
    plan->size[axis] = (uint32_t)sides[axis];
    while (1U << plan->bits[axis] < plan->size[axis])
      plan->bits[axis]++;
  }
  return true;
}

static void read_one(void *context, size_t index) {
  struct scan *scan = context;
  photograph_read(&scan->all, scan->first + index, &scan->batch[index], &scan->errors[index]);
}

static void shrink_one(void *context, size_t index) {
  struct scan *scan = context;
  thumbnail_make(&scan->batch[index].pixels, &scan->thumbnails[scan->first + index]);
}

static bool fits(const struct scan *scan, const struct pixels *stored, int orientation) {
  return orientation_is_sideways(orientation)
             ? stored->height == scan->width && stored->width == scan->height
             : stored->width == scan->width && stored->height == scan->height;
}

static bool set_upright(struct scan *scan, size_t index, struct error *error) {
  struct photograph *photograph = &scan->batch[index];
  const struct pixels *pixels = &photograph->pixels;
  int orientation = photograph->orientation;
  if (!pixels->data) {
    *error = scan->errors[index];
    return false;
  }
  if (scan->width && !fits(scan, pixels, orientation)) {
    // A camera that looks at the floor cannot tell which way up it is, and changes its mind.
    orientation = scan->orientation;
    if (!fits(scan, pixels, orientation))
      return REFUSE(error, ERROR_BAD_FILE, "%s/%s has %d × %d pixels, but %s has %d × %d",
                    scan->all.folder, scan->all.names[scan->first + index], pixels->width,
                    pixels->height, scan->all.names[0], scan->width, scan->height);
  }
  photograph_turn(photograph, orientation);
  if (scan->width)
    return true;
  scan->width = pixels->width, scan->height = pixels->height, scan->orientation = orientation;
  for (int axis = 0; axis < 2; axis++) {
    scan->codes[axis] = allocate((size_t)scan->width * scan->height, sizeof(uint16_t));
    scan->doubts[axis] = allocate((size_t)scan->width * scan->height, sizeof(uint16_t));
  }
  return true;
}

static bool take_batch(struct scan *scan, size_t count, struct error *error) {
  bool ok = true;
  workers_run(count, read_one, scan);
  for (size_t i = 0; ok && i < count; i++)
    ok = set_upright(scan, i, error);
  if (ok)
    workers_run(count, shrink_one, scan);
  for (size_t i = 0; ok && i + 1 < count; i += 2) {
    int axis = scan->first + i >= 2 * (size_t)scan->plan.bits[0];
    if (scan->first + i < scan_pattern_count(&scan->plan))
      gray_code_add(scan->batch[i].pixels.data, scan->batch[i + 1].pixels.data,
                    (size_t)scan->width * scan->height, scan->codes[axis], scan->doubts[axis]);
  }
  for (size_t i = 0; i < count; i++)
    free(scan->batch[i].pixels.data);
  return ok;
}

static bool take_all(struct scan *scan, struct error *error) {
  size_t count = SMALLER(scan->all.count, scan_pattern_count(&scan->plan) + 2),
         step = SMALLER(2 * (size_t)workers_count(), (size_t)LARGEST_BATCH);
  scan->thumbnails = allocate(count, sizeof *scan->thumbnails);
  for (; scan->first < count; scan->first += step)
    if (!take_batch(scan, SMALLER(step, count - scan->first), error))
      return false;
  return scan_check(&scan->plan, &scan->all, scan->thumbnails, count, error) ||
         REFUSE_IN(error, "%s", scan->all.folder);
}

static bool write_map(const struct scan *scan, const struct options *options, struct error *error) {
  const struct scan_plan *plan = &scan->plan;
  size_t count = (size_t)scan->width * scan->height, found = 0;
  float *map = allocate(count, 2 * sizeof *map);
  uint8_t *kept = allocate(count, 1);
  for (int axis = 0; axis < 2; axis++)
    gray_code_finish(scan->codes[axis], scan->doubts[axis], count, plan->bits[axis],
                     plan->size[axis], map + axis);
  gray_code_drop_strays(map, (uint32_t)scan->width, (uint32_t)scan->height,
                        fmaxf((float)LARGER(plan->size[0], plan->size[1]) / 64, 4), kept);
  for (size_t i = 0; i < count; i++)
    found += kept[i];
  struct array_layout layout = {ELEMENT_F32, {(uint32_t)scan->height, (uint32_t)scan->width, 2}};
  bool ok = found > count / 2000
                ? export_array(options->out, &layout, map, error)
                : REFUSE(error, ERROR_BAD_FILE,
                         "%s: the stripes cannot be read: there is too much daylight, or the "
                         "projector is out of view or out of focus",
                         scan->all.folder);
  if (ok) {
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "map", options->out);
    cJSON_AddNumberToObject(result, "photographs", (double)scan->all.count);
    cJSON_AddNumberToObject(result, "rows", scan->height);
    cJSON_AddNumberToObject(result, "columns", scan->width);
    cJSON_AddNumberToObject(result, "decoded", (double)found);
    print_result(options, result);
  }
  free(map);
  free(kept);
  return ok;
}

static enum exit_status run_scan(const struct options *options, struct error *error) {
  struct scan scan = {0};
  if (!read_size(options->size, &scan.plan, error))
    return EXIT_USAGE;
  if (!path_has_extension(options->out, ".npy")) {
    error_set(error, ERROR_BAD_VALUE, "--out takes a name that ends in .npy, not \"%s\"",
              options->out);
    return EXIT_USAGE;
  }
  bool ok = photographs_list(&scan.all, options->operand, error) && take_all(&scan, error) &&
            write_map(&scan, options, error);
  for (int axis = 0; axis < 2; axis++) {
    free(scan.codes[axis]);
    free(scan.doubts[axis]);
  }
  free(scan.thumbnails);
  photographs_free(&scan.all);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command scan_command = {
    "scan", "FOLDER", "Decode photographs of a projector's Gray codes into a map of its pixels",
    "fieldcast scan photographs --size 1920x1080 --out map.npy", run_scan};
