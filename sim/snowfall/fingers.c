#include "sim/snowfall/fingers.h"

#include <string.h>

// In radii: the gap between the prints of a moving press, and the longest jump that a drag joins.
#define STRIDE 2.6f
#define LONGEST_JUMP 16.0f

// Work is counted in cells.
enum { WORK_LIMIT = 100000, WORK_PER_MARK = 2000, AIM_STEP_LIMIT = 256 };

// The cell that a touched point belongs to. On a rim or a slope, it may be in the next column.
static uint32_t cell_near(const struct cells *cells, const vec3 point) {
  static const float offsets[][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
  float side = cell_side(cells), reach = EDGE_STEP * side;
  for (size_t i = 0; i < COUNT_OF(offsets); i++) {
    uint32_t cell = cells_under(cells, (vec3){point[0] + offsets[i][0] * side, point[1] + reach,
                                              point[2] + offsets[i][1] * side});
    if (cell < cells->count && cells->points[cell][1] > point[1] - reach)
      return cell;
  }
  return CELL_LOST;
}

// A ray meets the snow before the object. This walks back up it to where untouched snow would end:
// the true surface would make a finger slip forward into its own print.
static void aim(const struct fingers *fingers, const vec3 direction, struct mark *mark) {
  const struct cells *cells = fingers->marks.pack->cells;
  vec3 point;
  glm_vec3_copy(mark->to, point);
  for (int i = 0; i < AIM_STEP_LIMIT; i++) {
    glm_vec3_muladds((float *)direction, -0.5f * cell_side(cells), point);
    uint32_t cell = cells_under(cells, (vec3){point[0], point[1] + cell_side(cells), point[2]});
    if (cell >= cells->count ||
        point[1] > cells->points[cell][1] + fingers->open_depth * fingers->catches[cell])
      return;
    mark->cell = cell;
    glm_vec3_copy(point, mark->to);
  }
}

static bool locate(const struct fingers *fingers, const struct touch *touch, struct mark *mark) {
  const struct cells *cells = fingers->marks.pack->cells;
  const struct snowfall_params *params = fingers->params;
  if (!touch->object)
    return false;
  float side = cell_side(cells);
  double usual = params->touch_radius > 0 ? params->touch_radius : 4 * side;
  *mark = (struct mark){cell_near(cells, touch->point), .packing = (float)params->packing,
                        .radius = fmaxf((float)touch_radius(touch, usual), side)};
  mark->depth = (float)fabs(touch_strength(touch, params->touch_depth * mark->radius));
  glm_vec3_copy((float *)touch->point, mark->to);
  if (touch->event->origin.given)
    aim(fingers, touch->event->direction.value, mark);
  glm_vec3_copy(mark->to, mark->from);
  return mark->cell < cells->count &&
         (touch->event->origin.given ||
          touch->hit.distance <= HEAP_REACH * mark->radius + fingers->open_depth);
}

static void make(struct fingers *fingers, const struct mark *mark) {
  if (fingers->work < WORK_LIMIT && mark->depth > 0)
    fingers->work += WORK_PER_MARK + marks_make(&fingers->marks, mark);
}

static void forget(struct fingers *fingers, int index) {
  memmove(fingers->down + index, fingers->down + index + 1,
          (size_t)(--fingers->count - index) * sizeof *fingers->down);
}

// Forgets the event's finger, or with no id all of its sender's. Returns the last, if any.
static bool lift(struct fingers *fingers, const struct event *event, struct finger *lifted) {
  int before = fingers->count;
  for (int i = before - 1; i >= 0; i--) {
    if (fingers->down[i].sender == event->sender &&
        (!event->id || fingers->down[i].id == event->id)) {
      *lifted = fingers->down[i];
      forget(fingers, i);
    }
  }
  return fingers->count < before;
}

// A stroke digs by how far it goes, so its furrow is the same at any speed and rate of events.
static void sweep(struct fingers *fingers, const struct event *event, const struct mark *before,
                  struct mark mark, double tick_seconds) {
  float moved = before ? glm_vec3_distance((float *)before->to, mark.to) : INFINITY;
  if (before && moved < LONGEST_JUMP * mark.radius) {
    glm_vec3_copy((float *)before->to, mark.from);
    mark.depth *= moved / (moved + 1.2f * mark.radius);
  } else {
    glm_vec3_muladds((float *)event->velocity.value, (float)tick_seconds, mark.to);
  }
  make(fingers, &mark);
}

void fingers_handle(struct fingers *fingers, const struct touch *touch, double tick_seconds) {
  const struct event *event = touch->event;
  bool follows = event->id && (event->type == EVENT_PRESS || event->type == EVENT_DRAG);
  struct finger before = {0};
  bool was_down = (follows || event->type == EVENT_RELEASE) && lift(fingers, event, &before);
  struct mark mark;
  if ((event->type != EVENT_IMPULSE && event->type != EVENT_PRESS && event->type != EVENT_DRAG) ||
      !locate(fingers, touch, &mark))
    return;
  if (event->type == EVENT_DRAG)
    sweep(fingers, event, was_down ? &before.last : NULL, mark, tick_seconds);
  else if (was_down && glm_vec3_distance(before.last.to, mark.to) < STRIDE * mark.radius)
    mark = before.last;
  else
    make(fingers, &mark);
  if (!follows)
    return;
  if (fingers->count == FINGER_LIMIT)
    forget(fingers, 0);
  fingers->down[fingers->count++] =
      (struct finger){event->sender, event->id, event->type == EVENT_PRESS, mark};
}

// A finger that stays keeps new snow out, and sinks on by its own depth each second.
void fingers_step(struct fingers *fingers, double seconds) {
  for (int i = 0; i < fingers->count; i++) {
    struct mark mark = fingers->down[i].last;
    mark.depth = (float)((mark.depth + fingers->params->rate) * seconds);
    if (fingers->down[i].pressing)
      make(fingers, &mark);
  }
  fingers->work = 0;
}
