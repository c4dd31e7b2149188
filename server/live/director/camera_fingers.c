#include "server/live/director/camera_fingers.h"

#include "protocol/support/shared.h"
#include "server/show/room/room.h"

#define CAMERA_SENDER (UINT32_MAX - 64)
#define SAME_FINGER 0.2f // of the picture, from one shot to the next
#define LIFT_SECONDS 0.2
#define SLOWEST 0.03 // pictures a second
#define INSTANT 0.01 // seconds over which a speed is carried to the room

static struct camera_finger *find_finger(struct camera_fingers *all, uint32_t source,
                                         const float place[2]) {
  struct camera_finger *nearest = NULL, *unused = NULL;
  float least = SAME_FINGER;
  for (struct camera_finger *one = all->fingers; one < all->fingers + COUNT_OF(all->fingers);
       one++) {
    float distance = hypotf(one->place[0] - place[0], one->place[1] - place[1]);
    if (!one->finger.id) {
      unused = one;
    } else if (one->source == source && one->seen_at < all->elapsed && distance < least) {
      nearest = one;
      least = distance;
    }
  }
  if (!nearest && unused)
    *unused = (struct camera_finger){{CAMERA_SENDER, ++all->last_id}, source};
  return nearest ? nearest : unused;
}

static void move_finger(struct camera_fingers *all, const struct scene *scene, const vec3 eye,
                        const struct camera_shot *shot, const struct motion_cell *mover) {
  const struct sensor *sensor = &shot->sensor;
  struct room room = {scene->setup.room, {eye[0], eye[1], eye[2]}};
  double now[2], soon[2];
  sensor_locate(sensor, (double[]){mover->place[0], mover->place[1]}, now);
  sensor_locate(sensor,
                (double[]){mover->place[0] + INSTANT * mover->velocity[0],
                           mover->place[1] + INSTANT * mover->velocity[1]},
                soon);
  if (hypotf(mover->velocity[0], mover->velocity[1]) < SLOWEST ||
      !sensor_watches(sensor, &room.layout, now))
    return;
  struct camera_finger *one = find_finger(all, shot->source, mover->place);
  if (!one)
    return;
  one->seen_at = all->elapsed;
  one->place[0] = mover->place[0];
  one->place[1] = mover->place[1];
  struct room_place from = sensor_room_place(&sensor->surface, &room.layout, now),
                    to = sensor_room_place(&sensor->surface, &room.layout, soon);
  vec3 origin, direction;
  room_ray_to_place(&room, &from, eye, origin, direction);
  struct event event;
  if (!finger_move(&one->finger, finger_tool(scene->manifest->message), origin, direction, 1,
                   all->elapsed, &event))
    return;
  for (int axis = 0; axis < 3 && event.velocity.given; axis++)
    event.velocity.value[axis] =
        (float)CLAMPED((to.point[axis] - from.point[axis]) / INSTANT, -100, 100);
  touch_queue_add(&all->touches, &event, &(struct error){0});
}

void camera_fingers_prepare(struct camera_fingers *fingers, struct scene *scene, int camera_count) {
  for (int i = 0; i < camera_count; i++)
    optical_flow_open(&fingers->work[i].flow, &scene->gpu);
}

void camera_fingers_play(struct camera_fingers *fingers, struct scene *scene, const vec3 eye,
                         struct camera_shot *const shots[CAMERA_LIMIT]) {
  fingers->elapsed += 1 / scene->setup.rate;
  fingers->touches.count = 0;
  for (struct camera_work *work = fingers->work; work < fingers->work + CAMERA_LIMIT; work++) {
    struct motion_cell cells[MOTION_CELLS], movers[CAMERA_FINGER_LIMIT];
    int count = optical_flow_take(&work->flow, cells)
                    ? motion_find_movers(cells, movers, CAMERA_FINGER_LIMIT)
                    : 0;
    for (int i = 0; i < count; i++)
      move_finger(fingers, scene, eye, work->shot, &movers[i]);
  }
  for (int i = 0; i < CAMERA_LIMIT; i++) {
    SHARED_ASSIGN(&fingers->work[i].shot, shots[i]);
    if (shots[i]) {
      optical_flow_open(&fingers->work[i].flow, &scene->gpu);
      optical_flow_begin(&fingers->work[i].flow, &shots[i]->pair);
    }
  }
  for (struct camera_finger *one = fingers->fingers;
       one < fingers->fingers + COUNT_OF(fingers->fingers); one++) {
    if (one->finger.id && fingers->elapsed - one->seen_at > LIFT_SECONDS) {
      struct event release = finger_lift(&one->finger);
      touch_queue_add(&fingers->touches, &release, &(struct error){0});
      one->finger.id = 0;
    }
  }
}

void camera_fingers_free(struct camera_fingers *fingers) {
  for (int i = 0; i < CAMERA_LIMIT; i++)
    shared_release(fingers->work[i].shot);
  free(fingers->touches.items);
}
