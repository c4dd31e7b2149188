#include "sim/snowfall/contacts.h"

#include <string.h>

// In radii: the gap between the prints of a moving press, and the longest jump that a drag joins.
#define STRIDE 2.6f
#define LONGEST_JUMP 16.0f

// Work is counted in cells.
enum { WORK_LIMIT = 100000, WORK_PER_MARK = 2000, AIM_STEP_LIMIT = 256 };

// The cell that a touched point belongs to. On a rim or a slope, it may be in the next column, and
// on a room's wall it may be under a bank that reaches up to the point.
static uint32_t cell_near(const struct contacts *contacts, const struct touch *touch) {
  const struct cells *cells = contacts->marks.pack->cells;
  const float *point = touch->point;
  double bank = touch->object->is_room ? contacts->open_depth : 0;
  static const float offsets[][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
  float side = cell_side(cells), reach = EDGE_STEP * side;
  for (size_t i = 0; i < COUNT_OF(offsets); i++) {
    uint32_t cell = cells_under(cells, (vec3){point[0] + offsets[i][0] * side, point[1] + reach,
                                              point[2] + offsets[i][1] * side});
    if (cell < cells->count &&
        cells->points[cell][1] + bank * contacts->catches[cell] > point[1] - reach)
      return cell;
  }
  return CELL_LOST;
}

// A ray meets the snow before the object. This walks back up it to where untouched snow would end:
// the true surface would make a finger slip forward into its own print.
static void aim(const struct contacts *contacts, const vec3 direction, struct mark *mark) {
  const struct cells *cells = contacts->marks.pack->cells;
  vec3 point;
  glm_vec3_copy(mark->to, point);
  for (int i = 0; i < AIM_STEP_LIMIT; i++) {
    glm_vec3_muladds((float *)direction, -0.5f * cell_side(cells), point);
    uint32_t cell = cells_under(cells, (vec3){point[0], point[1] + cell_side(cells), point[2]});
    if (cell >= cells->count ||
        point[1] > cells->points[cell][1] + contacts->open_depth * contacts->catches[cell])
      return;
    mark->cell = cell;
    glm_vec3_copy(point, mark->to);
  }
}

static bool locate(const struct contacts *contacts, const struct touch *touch, struct mark *mark) {
  const struct cells *cells = contacts->marks.pack->cells;
  const struct snowfall_params *params = contacts->params;
  if (!touch->object)
    return false;
  float side = cell_side(cells);
  double usual = params->touch_radius > 0 ? params->touch_radius : 4 * side;
  *mark = (struct mark){cell_near(contacts, touch), .packing = (float)params->packing,
                        .radius = fmaxf((float)touch_radius(touch, usual), side)};
  mark->depth = (float)fabs(touch_strength(touch, params->touch_depth * mark->radius));
  glm_vec3_copy((float *)touch->point, mark->to);
  if (touch->event->origin.given)
    aim(contacts, touch->event->direction.value, mark);
  glm_vec3_copy(mark->to, mark->from);
  return mark->cell < cells->count &&
         (touch->event->origin.given ||
          touch->hit.distance <= HEAP_REACH * mark->radius + contacts->open_depth);
}

static void make(struct contacts *contacts, const struct mark *mark) {
  if (contacts->work < WORK_LIMIT && mark->depth > 0)
    contacts->work += WORK_PER_MARK + marks_make(&contacts->marks, mark);
}

static void forget(struct contacts *contacts, int index) {
  memmove(contacts->down + index, contacts->down + index + 1,
          (size_t)(--contacts->count - index) * sizeof *contacts->down);
}

// Forgets the event's finger, or with no id all of its sender's. Returns the last, if any.
static bool lift(struct contacts *contacts, const struct event *event, struct contact *lifted) {
  int before = contacts->count;
  for (int i = before - 1; i >= 0; i--) {
    if (contacts->down[i].sender == event->sender &&
        (!event->id || contacts->down[i].id == event->id)) {
      *lifted = contacts->down[i];
      forget(contacts, i);
    }
  }
  return contacts->count < before;
}

// A stroke digs by how far it goes, so its furrow is the same at any speed and rate of events.
static void sweep(struct contacts *contacts, const struct event *event, const struct mark *before,
                  struct mark mark, double tick_seconds) {
  float moved = before ? glm_vec3_distance((float *)before->to, mark.to) : INFINITY;
  if (before && moved < LONGEST_JUMP * mark.radius) {
    glm_vec3_copy((float *)before->to, mark.from);
    mark.depth *= moved / (moved + 1.2f * mark.radius);
  } else {
    glm_vec3_muladds((float *)event->velocity.value, (float)tick_seconds, mark.to);
  }
  make(contacts, &mark);
}

void contacts_handle(struct contacts *contacts, const struct touch *touch, double tick_seconds) {
  const struct event *event = touch->event;
  bool follows = event->id && (event->type == EVENT_PRESS || event->type == EVENT_DRAG);
  struct contact before = {0};
  bool was_down = (follows || event->type == EVENT_RELEASE) && lift(contacts, event, &before);
  struct mark mark;
  if ((event->type != EVENT_IMPULSE && event->type != EVENT_PRESS && event->type != EVENT_DRAG) ||
      !locate(contacts, touch, &mark))
    return;
  if (event->type == EVENT_DRAG)
    sweep(contacts, event, was_down ? &before.last : NULL, mark, tick_seconds);
  else if (was_down && glm_vec3_distance(before.last.to, mark.to) < STRIDE * mark.radius)
    mark = before.last;
  else
    make(contacts, &mark);
  if (!follows)
    return;
  if (contacts->count == CONTACT_LIMIT)
    forget(contacts, 0);
  contacts->down[contacts->count++] =
      (struct contact){event->sender, event->id, event->type == EVENT_PRESS, mark};
}

// A finger that stays keeps new snow out, and sinks on by its own depth each second.
void contacts_step(struct contacts *contacts, double seconds) {
  for (int i = 0; i < contacts->count; i++) {
    struct mark mark = contacts->down[i].last;
    mark.depth = (float)((mark.depth + contacts->params->rate) * seconds);
    if (contacts->down[i].pressing)
      make(contacts, &mark);
  }
  contacts->work = 0;
}
