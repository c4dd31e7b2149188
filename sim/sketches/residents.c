#include "sim/sketches/residents.h"

#include "protocol/support/embedded.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "sim/sketches/sketch_body.h"

extern const struct embedded_file embedded_residents[];

// The files give few points. This is Chaikin's way to make a curve of them; a point that is given
// twice stays a corner.
static void round_corners(struct sketch_line *line, bool closed) {
  for (int round = 0; round < 3 && line->count > 2; round++) {
    double(*cut)[2] = allocate(2 * (size_t)line->count, sizeof *cut);
    for (int i = 0; i < 2 * line->count; i++) {
      int own = i / 2, other = own + (i % 2 ? 1 : -1);
      other = closed ? (other + line->count) % line->count : CLAMPED(other, 0, line->count - 1);
      for (int axis = 0; axis < 2; axis++)
        cut[i][axis] = 0.75 * line->points[own][axis] + 0.25 * line->points[other][axis];
    }
    free(line->points);
    line->points = cut;
    line->count *= 2;
  }
}

bool residents_add_bodies(int count, struct assets *assets, cJSON *list, struct error *error) {
  for (const struct embedded_file *file = embedded_residents; file->path && count--; file++) {
    cJSON *json = cJSON_Parse(file->data);
    struct sketch *sketch = sketch_from_json(json, error);
    cJSON_Delete(json);
    if (!sketch)
      return REFUSE_IN(error, "%s", file->path);
    round_corners(&sketch->outline, true);
    for (int i = 0; i < sketch->stroke_count; i++)
      round_corners(&sketch->strokes[i], false);
    cJSON_AddItemToArray(list, sketch_add_body(sketch, assets));
    shared_release(sketch);
  }
  return true;
}
