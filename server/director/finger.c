#include "server/director/finger.h"

#include <string.h>

#define RIPPLE_RADIANS 0.012f
#define TRAIL_PRESSURE 0.4
#define SPRAY_DEGREES 7
#define HUE_SECONDS 12

const char *finger_tool(const cJSON *scene) {
  const char *tool = cJSON_GetStringValue(cJSON_GetArrayItem(json_get(scene, "tools"), 0));
  return tool ? tool : "ripple";
}

static struct optional_vector wandering_color(const struct finger *finger, double now) {
  struct optional_vector color = {true};
  double hue = (double)(finger->id % 1000) * 0.618 + now / HUE_SECONDS;
  for (int k = 0; k < 3; k++)
    color.value[k] = (float)fmin(fmax(0.5 + 0.75 * cos(2 * M_PI * (hue - k / 3.0)), 0.05), 0.95);
  return color;
}

bool finger_move(struct finger *finger, const char *tool, const vec3 origin, const vec3 direction,
                 float distance, double now, struct event *event) {
  *event = (struct event){EVENT_IMPULSE,      finger->sender,       finger->id,
                          .role = ROLE_GUEST, .origin.given = true, .direction.given = true};
  glm_vec3_copy((float *)origin, event->origin.value);
  glm_vec3_copy((float *)direction, event->direction.value);
  vec3 turn = {0};
  if (finger->down)
    glm_vec3_sub(event->direction.value, finger->direction, turn);

  if (!strcmp(tool, "press")) {
    event->type = EVENT_PRESS;
  } else if (!strcmp(tool, "spray")) {
    event->type = EVENT_SPRAY;
    event->angle = (struct optional_number){true, SPRAY_DEGREES};
    event->color = wandering_color(finger, 0);
  } else if (!strcmp(tool, "stir")) {
    event->type = EVENT_DRAG;
    event->color = wandering_color(finger, now);
    event->velocity.given = true;
    glm_vec3_scale(turn, distance / (float)fmax(now - finger->moved_at, 1.0 / 120),
                   event->velocity.value);
  } else if (finger->down) {
    if (glm_vec3_norm(turn) < RIPPLE_RADIANS)
      return false;
    event->pressure = (struct optional_number){true, TRAIL_PRESSURE};
  }
  finger->down = true;
  finger->moved_at = now;
  glm_vec3_copy(event->direction.value, finger->direction);
  return true;
}

struct event finger_lift(struct finger *finger) {
  finger->down = false;
  return (struct event){EVENT_RELEASE, finger->sender, finger->id, .role = ROLE_GUEST};
}
