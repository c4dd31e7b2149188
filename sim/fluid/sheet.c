#include "sim/fluid/sheet.h"

#include "protocol/support/memory.h"

// From the front wall to the right, as seen from inside.
static struct fluid_sheet round_walls(const double room[3]) {
  static const vec3 rights[] = {{1, 0, 0}, {0, 0, 1}, {-1, 0, 0}, {0, 0, -1}};
  struct fluid_sheet sheet = {
      .panel_count = 4, .up = {0, 1, 0}, .size = {0, (float)room[1]}, .wraps = true};
  vec3 corner = {(float)-room[0] / 2, 0, (float)-room[2] / 2};
  for (int i = 0; i < 4; i++) {
    struct panel *panel = &sheet.panels[i];
    *panel = (struct panel){.start = sheet.size[0], .width = (float)room[i % 2 ? 2 : 0]};
    glm_vec3_copy(corner, panel->origin);
    glm_vec3_copy((float *)rights[i], panel->right);
    glm_vec3_cross(panel->right, sheet.up, panel->normal);
    glm_vec3_muladds(panel->right, panel->width, corner);
    sheet.size[0] += panel->width;
  }
  return sheet;
}

struct fluid_sheet fluid_sheet_place(const struct fluid_params *params, const double room[3]) {
  if (params->wrap)
    return round_walls(room);
  float width = (float)params->size.value[0], height = (float)params->size.value[1];
  struct fluid_sheet sheet = {.panels = {{.right = {1, 0, 0}, .width = width}},
                              .panel_count = 1,
                              .up = {0, 1, 0},
                              .size = {width, height}};
  struct panel *panel = sheet.panels;
  for (int axis = 0; axis < 3; axis++) {
    vec3 about = {axis == 0, axis == 1, axis == 2};
    glm_vec3_rotate(panel->right, glm_rad((float)params->rotation.value[axis]), about);
    glm_vec3_rotate(sheet.up, glm_rad((float)params->rotation.value[axis]), about);
  }
  glm_vec3_cross(panel->right, sheet.up, panel->normal);
  param_vector_to_floats(&params->position, panel->origin);
  glm_vec3_muladds(panel->right, -width / 2, panel->origin);
  glm_vec3_muladds(sheet.up, -height / 2, panel->origin);
  return sheet;
}

const struct panel *fluid_sheet_to_world(const struct fluid_sheet *sheet, const float place[2],
                                         vec3 point) {
  const struct panel *panel = &sheet->panels[sheet->panel_count - 1];
  while (panel > sheet->panels && place[0] < panel->start)
    panel--;
  for (int k = 0; k < 3; k++)
    point[k] =
        panel->origin[k] + (place[0] - panel->start) * panel->right[k] + place[1] * sheet->up[k];
  return panel;
}

static float dot(const float *a, const float *b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// Walls are drawn from the inside only, so a ray lands where it leaves the room.
bool fluid_sheet_locate(const struct fluid_sheet *sheet, const struct touch *touch, float place[2],
                        float velocity[2]) {
  const struct event *event = touch->event;
  float nearest = INFINITY;
  for (const struct panel *panel = sheet->panels; panel < sheet->panels + sheet->panel_count;
       panel++) {
    vec3 point, offset;
    bool is_ray = !event->point.given;
    if (!touch_on_plane(touch, panel->origin, panel->normal, point) ||
        (sheet->wraps && is_ray && dot(event->direction.value, panel->normal) >= 0))
      continue;
    glm_vec3_sub(point, (float *)panel->origin, offset);
    float along = dot(offset, panel->right), beyond = along - CLAMPED(along, 0, panel->width);
    float distance =
        hypotf(beyond, is_ray ? 0 : glm_vec3_distance(point, (float *)event->point.value));
    if (distance >= nearest || (sheet->wraps && is_ray && distance > 1e-3f * panel->width))
      continue;
    nearest = distance;
    place[0] = panel->start + along - (sheet->wraps ? beyond : 0);
    place[1] = dot(offset, sheet->up);
    velocity[0] = dot(event->velocity.value, panel->right);
    velocity[1] = dot(event->velocity.value, sheet->up);
    if (sheet->mirrored && is_ray && point[1] < 0 && sheet->up[1] > 0.999f) {
      place[1] -= 2 * point[1];
      velocity[1] = -velocity[1];
    }
  }
  return nearest < INFINITY;
}

float fluid_sheet_across(const struct fluid_sheet *sheet, float from, float to) {
  return sheet->wraps ? remainderf(to - from, sheet->size[0]) : to - from;
}
