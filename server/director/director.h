// What the show should be doing. Events change it at once, from any thread, so that their sender
// gets an answer; the stage asks it for a cue before each tick. It makes no GL calls.
#pragma once

#include "server/director/fades.h"
#include "server/show/show.h"

#include <pthread.h>

// When this many touches wait for one tick, further ones are refused. Releases have room of their
// own.
enum { TOUCH_QUEUE_LIMIT = 4096 };

struct touch_queue {
  struct event *items;
  size_t count, capacity;
};

struct director {
  pthread_mutex_t lock;
  struct show show; // its specs hold the present values
  double rate;
  uint64_t tick;

  int running;     // the scene on stage
  int wanted;      // the scene that `set` events go to
  uint32_t epoch;  // rises with each load that is asked for
  uint32_t served; // the latest load that was taken up
  double change_seconds;

  struct touch_queue touches;
  struct fades fades;
  uint64_t values_version;
  bool paused, reset;
  float eye[3], head[3];
};

// Orders for one tick. Start it as zero and reuse it.
struct cue {
  struct touch_queue touches;
  struct scene_spec values; // of the running scene, as of `values_version`
  uint64_t values_version;
  bool values_changed, paused, reset;
  uint64_t tick;   // the one that this cue produces
  double darkness; // 0 to 1, for a blackout
  float eye[3];
};

// A scene to load.
struct load_order {
  struct scene_spec spec;
  int scene;
  uint32_t epoch;
  double change_seconds; // for the fade out and in
};

// Takes over the show. Its first scene is then waiting as a load order.
void director_init(struct director *director, struct show *show, double rate);
void director_free(struct director *director);

bool director_submit(struct director *director, const struct event *event, struct error *error);

// Orders the wanted scene loaded afresh.
void director_reload(struct director *director);

// Releases all that a connection held.
void director_leave(struct director *director, uint32_t sender);

// As room_ray(), from where the eye is now.
bool director_ray(struct director *director, const char *name, double u, double v, float origin[3],
                  float direction[3], struct error *error);

void director_cue(struct director *director, struct cue *cue);
void cue_free(struct cue *cue);

// False if no load is waiting. The caller frees the order's spec.
bool director_take_order(struct director *director, struct load_order *order);
bool director_order_stands(struct director *director, const struct load_order *order);
void director_order_staged(struct director *director, const struct load_order *order);

// Goes back to the running scene, and to the values that it was `loaded` with.
void director_order_failed(struct director *director, const struct load_order *order,
                           const struct scene_spec *loaded);

// The body of /api/state.
cJSON *director_state(struct director *director);
