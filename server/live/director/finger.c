#include "server/live/director/finger.h"

// A tracker's packets can come in a burst, which would make for any speed.
#define SHORTEST_MOVE_SECONDS (1.0 / 120)

const struct tool *finger_tool(const cJSON *scene) {
  return tool_find(cJSON_GetStringValue(cJSON_GetArrayItem(json_get(scene, "tools"), 0)));
}

// Each finger starts at a hue of its own.
static struct optional_vector color_after(const struct finger *finger, double turns) {
  struct optional_vector color = {true};
  double hue = (double)(finger->id % 1000) * 0.618 + turns;
  for (int k = 0; k < 3; k++)
    color.value[k] = (float)fmin(fmax(0.5 + 0.75 * cos(2 * M_PI * (hue - k / 3.0)), 0.05), 0.95);
  return color;
}

bool finger_move(struct finger *finger, const struct tool *tool, const vec3 origin,
                 const vec3 direction, float distance, double now, struct event *event) {
  *event = (struct event){tool->event,        finger->sender,       finger->id,
                          .role = ROLE_GUEST, .origin.given = true, .direction.given = true};
  glm_vec3_copy((float *)origin, event->origin.value);
  glm_vec3_copy((float *)direction, event->direction.value);
  vec3 turn = {0};
  if (finger->down)
    glm_vec3_sub(event->direction.value, finger->direction, turn);

  if (tool->trail_radians > 0 && finger->down) {
    if (glm_vec3_norm(turn) < tool->trail_radians)
      return false;
    event->pressure = (struct optional_number){true, tool->trail_pressure};
  }
  if (tool->top_speed > 0) {
    double seconds = fmax(now - finger->moved_at, SHORTEST_MOVE_SECONDS);
    double speed = fmin(glm_vec3_norm(turn) * distance / seconds, tool->top_speed);
    event->velocity.given = true;
    glm_vec3_scale_as(turn, (float)speed, event->velocity.value);
  }
  if (tool->cone_degrees > 0)
    event->angle = (struct optional_number){true, tool->cone_degrees};
  if (tool->paints || tool->hue_seconds > 0)
    event->color = color_after(finger, tool->paints ? 0 : now / tool->hue_seconds);
  finger->down = true;
  finger->moved_at = now;
  glm_vec3_copy(event->direction.value, finger->direction);
  return true;
}

struct event finger_lift(struct finger *finger) {
  finger->down = false;
  return (struct event){EVENT_RELEASE, finger->sender, finger->id, .role = ROLE_GUEST};
}
