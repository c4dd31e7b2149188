#include "server/live/director/attract.h"

#include "protocol/support/random.h"
#include "sim/engine/look.h"

#define ATTRACT_SENDER UINT32_MAX
#define STROKE_SECONDS 1.6
enum { AIM_TRIES = 12 };

// Round what viewers look at, or else at the room's front wall.
static void aim(struct attract *attract, const struct scene *scene, const vec3 eye) {
  const void *look = scene_spec_values(&scene->spec, 0);
  const struct param_vector *target =
      (const void *)((const char *)look + params_find(&look_table, "target")->offset);
  const struct param_vector *camera =
      (const void *)((const char *)look + params_find(&look_table, "camera")->offset);
  vec3 ahead;
  glm_vec3_copy((float *)eye, attract->eye);
  if (camera->count)
    param_vector_to_floats(camera, attract->eye);
  glm_vec3_add(attract->eye, (vec3){0, 0, -3}, attract->centre);
  if (target->count)
    param_vector_to_floats(target, attract->centre);
  glm_vec3_sub(attract->centre, attract->eye, ahead);
  glm_vec3_crossn(ahead, (vec3){1e-3f, 1, 0}, attract->across);
  glm_vec3_cross(attract->across, ahead, attract->up);
  glm_vec3_scale(attract->across, glm_vec3_norm(ahead), attract->across);
  glm_vec3_muladds(attract->across, (float)random_between(&attract->random, -0.45, 0.45),
                   attract->centre);
  glm_vec3_muladds(attract->up, (float)random_between(&attract->random, -0.3, 0.25),
                   attract->centre);
}

// Straight at a point of one of the simulated objects, for scenes whose view says nothing of where
// they are.
static void aim_at_object(struct attract *attract, const struct scene *scene) {
  const struct object *object =
      &scene->objects[random_below(&attract->random, (uint32_t)scene->spec.object_count)];
  if (object->simulated)
    object_point_to_world(
        object, object->mesh.positions[random_below(&attract->random, object->mesh.vertex_count)],
        attract->centre);
}

static bool aim_lands(const struct attract *attract, const struct scene *scene) {
  struct event ray = {.origin.given = true};
  glm_vec3_copy((float *)attract->eye, ray.origin.value);
  glm_vec3_sub((float *)attract->centre, ray.origin.value, ray.direction.value);
  glm_vec3_normalize(ray.direction.value);
  const struct object *object = touch_locate(&ray, scene->objects, scene->spec.object_count).object;
  return object && object->simulated;
}

static void begin_stroke(struct attract *attract, const struct scene *scene, const vec3 eye,
                         double every) {
  bool needs_object = false;
  for (int i = 0; i < scene->spec.simulation_count; i++)
    needs_object |= scene->simulations[i].type->objects == OBJECTS_REQUIRED;
  aim(attract, scene, eye);
  for (int tries = 0; needs_object && tries < 2 * AIM_TRIES && !aim_lands(attract, scene);
       tries++) {
    if (tries < AIM_TRIES)
      aim(attract, scene, eye);
    else
      aim_at_object(attract, scene);
  }
  bool taps = finger_tool(scene->manifest->message)->trail_radians > 0;
  attract->finger = (struct finger){ATTRACT_SENDER, attract->finger.id + 1};
  attract->turn = random_between(&attract->random, 0, 2 * M_PI);
  attract->lift_at = attract->elapsed + (taps ? 0 : STROKE_SECONDS);
  attract->next_at = attract->lift_at + every * random_between(&attract->random, 0.5, 1.5);
}

static void move_finger(struct attract *attract, struct scene *scene) {
  double left = attract->lift_at - attract->elapsed,
         angle = attract->turn + (attract->finger.id % 2 ? 2.4 : -2.4) * left;
  double reach = 0.07 * left;
  vec3 direction;
  glm_vec3_sub(attract->centre, attract->eye, direction);
  glm_vec3_muladds(attract->across, (float)(reach * cos(angle)), direction);
  glm_vec3_muladds(attract->up, (float)(reach * sin(angle)), direction);
  float distance = glm_vec3_norm(direction);
  glm_vec3_normalize(direction);
  struct event event;
  if (distance > 1e-6f &&
      finger_move(&attract->finger, finger_tool(scene->manifest->message), attract->eye, direction,
                  distance, attract->elapsed, &event)) {
    scene_touch(scene, &event);
    attract->painted |= event.type == EVENT_SPRAY;
  }
}

void attract_play(struct attract *attract, struct scene *scene, const vec3 eye, double every) {
  attract->elapsed += 1 / scene->setup.rate;
  if (attract->finger.down && (every == 0 || attract->elapsed > attract->lift_at)) {
    struct event release = finger_lift(&attract->finger);
    scene_touch(scene, &release);
  }
  bool due = every > 0 && !attract->finger.down && attract->elapsed >= attract->next_at;
  if (attract->painted && (due || every == 0)) {
    scene_touch(scene, &(struct event){EVENT_UNDO, ATTRACT_SENDER});
    attract->painted = false;
  }
  if (due)
    begin_stroke(attract, scene, eye, every);
  if (due || attract->finger.down)
    move_finger(attract, scene);
}
