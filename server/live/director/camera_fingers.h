// Motion before the cameras, as fingers with the scene's first tool.
#pragma once

#include "server/live/director/camera_shot.h"
#include "server/live/director/finger.h"
#include "server/live/director/touch_queue.h"
#include "sim/engine/scene.h"
#include "sim/motion/optical_flow.h"

enum { CAMERA_FINGER_LIMIT = 8 }; // for each camera

// Zero is ready to use. Keep it with its scene.
struct camera_fingers {
  struct camera_work {
    struct optical_flow flow;
    struct camera_shot *shot; // whose flow is being found
  } work[CAMERA_LIMIT];
  struct camera_finger {
    struct finger finger; // it is unused while its id is 0
    uint32_t source;
    float place[2]; // in the camera's picture
    double seen_at;
  } fingers[CAMERA_LIMIT * CAMERA_FINGER_LIMIT];
  uint64_t last_id;
  double elapsed;
  struct touch_queue touches; // of this tick
};

// Does now what would otherwise hold up the first tick with motion.
void camera_fingers_prepare(struct camera_fingers *fingers, struct scene *scene, int camera_count);

// Makes this tick's touches of the last tick's shots, and starts on these, of which any may be
// NULL.
void camera_fingers_play(struct camera_fingers *fingers, struct scene *scene, const vec3 eye,
                         struct camera_shot *const shots[CAMERA_LIMIT]);
void camera_fingers_free(struct camera_fingers *fingers);
