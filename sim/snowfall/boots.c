#include "sim/snowfall/boots.h"

// In metres. A print is larger than a boot, as it is in deep snow.
#define PRINT_DEPTH 0.16
#define REACH 0.26f
#define HIGHEST_FLOOR 0.3f
#define RIM 0.06f
#define TOE_OUT 0.14f      // radians
#define TRODDEN_SHARE 0.15 // of the open depth
#define PACKING 0.8
enum { CELL_BUDGET = 60000 }; // looked at in a tick

struct pressing {
  struct boots *boots;
  uint32_t count;
  int budget;
};

void boots_init(struct boots *boots, struct marks *marks) {
  *boots = (struct boots){marks, allocate(marks->pack->cells->count, sizeof *boots->slots)};
}

void boots_free(struct boots *boots) {
  free(boots->slots);
}

// Metres from the outline of a sole and its heel; negative inside.
static float from_print(const struct footstep *step, const vec3 point) {
  vec2 ahead = {step->heading[0], step->heading[2]};
  vec2 offset = {point[0] - step->place[0], point[2] - step->place[2]};
  glm_vec2_rotate(ahead, step->left ? -TOE_OUT : TOE_OUT, ahead);
  float along = glm_vec2_dot(offset, ahead), aside = glm_vec2_cross(ahead, offset);
  return fminf(hypotf(along - glm_clamp(along, 0.035f, 0.105f), aside) - 0.064f,
               hypotf(along - glm_clamp(along, -0.115f, -0.1f), aside) - 0.05f);
}

static void press_cell(struct pressing *pressing, const struct footstep *step, uint32_t cell,
                       float depth) {
  struct boots *boots = pressing->boots;
  const struct cells *cells = boots->marks->pack->cells;
  float edge = fmaxf(0.5f * cell_side(cells), 0.012f), away = from_print(step, cells->points[cell]);
  if (away > edge + RIM)
    return;
  if (!boots->slots[cell]) {
    boots->marks->dents[pressing->count] = (struct dent){cell};
    boots->slots[cell] = ++pressing->count;
  }
  struct dent *dent = &boots->marks->dents[boots->slots[cell] - 1];
  dent->depth = fmaxf(dent->depth, depth * (1 - glm_smoothstep(-edge, edge, away)));
  dent->share = dent->depth > 0 ? 0 : depth * (1 - glm_smoothstep(edge, edge + RIM, away));
}

static void press(struct pressing *pressing, const struct footstep *step, float depth) {
  const struct cells *cells = pressing->boots->marks->pack->cells;
  const struct plan *plan = &cells->columns.plan;
  int first[2], end[2];
  for (size_t axis = 0; axis < 2; axis++) {
    double count = axis ? plan->rows : plan->columns,
           at = step->place[2 * axis] - plan->corner[axis];
    first[axis] = (int)CLAMPED(floor((at - REACH) / plan->side), 0, count);
    end[axis] = (int)CLAMPED(ceil((at + REACH) / plan->side), 0, count);
  }
  for (int row = first[1]; row < end[1] && pressing->budget > 0; row++) {
    for (int column = first[0]; column < end[0]; column++) {
      uint32_t cell = cells_under(
          cells, (vec3){(float)(plan->corner[0] + (column + 0.5) * plan->side), HIGHEST_FLOOR,
                        (float)(plan->corner[1] + (row + 0.5) * plan->side)});
      if (cell < cells->count)
        press_cell(pressing, step, cell, depth);
    }
    pressing->budget -= end[0] - first[0];
  }
}

void boots_step(struct boots *boots, const struct visitors *visitors, double strength,
                double open_depth) {
  struct pressing pressing = {boots, .budget = CELL_BUDGET};
  for (int i = 0; i < visitors->step_count; i++)
    press(&pressing, &visitors->steps[i], (float)(strength * PRINT_DEPTH));
  struct dent *dents = boots->marks->dents;
  double shares = 0;
  for (uint32_t i = 0; i < pressing.count; i++) {
    shares += dents[i].share;
    boots->slots[dents[i].cell] = 0;
  }
  for (uint32_t i = 0; shares > 0 && i < pressing.count; i++)
    dents[i].share = (float)(dents[i].share / shares);
  if (pressing.count)
    snowpack_dent(boots->marks->pack, dents, pressing.count,
                  (struct digging){PACKING, TRODDEN_SHARE * open_depth, shares > 0});
}
