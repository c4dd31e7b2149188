// What the show should be doing. Events change it at once, from any thread, so that their sender
// gets an answer; the stage asks it for a cue before each tick. It makes no GL calls.
#pragma once

#include "server/director/fades.h"
#include "server/director/touch_queue.h"
#include "server/show/show.h"

#include <pthread.h>

// In place of a scene's index: the running scene, as it was before the show was edited.
enum { FORMER_SCENE = -1 };

struct director {
  pthread_mutex_t lock;
  struct show show; // its specs hold the present values
  struct scene_spec former;
  double rate;
  uint64_t tick;

  int running;     // the scene on stage
  int wanted;      // the scene that `set` events go to
  uint32_t epoch;  // rises with each load that is asked for
  uint32_t served; // the latest load that was taken up
  uint32_t staged; // and the latest that ended, on stage or in failure
  double change_seconds;

  struct touch_queue touches;
  struct fades fades;
  uint64_t values_version;
  bool paused, reset, locked, blackout;
  double darkness, darkness_step;
  float eye[3], head[3];

  // With nobody there. Neither runs until `unattended` is set, which `simulate` never does.
  bool unattended, playing;
  int entry;
  uint64_t entry_ticks, touched_tick;

  cJSON *changes;            // {SCENE: {PATH: value}}: what events have set
  cJSON *saved_presets;      // like the show's own, which they hide
  uint64_t settings_version; // rises with all that is kept between runs, or shown to operators
};

// Orders for one tick. Start it as zero and reuse it.
struct cue {
  struct touch_queue touches;
  struct scene_spec values; // of the running scene, as of `values_version`
  uint64_t values_version;
  bool values_changed, paused, reset;
  uint64_t tick;        // the one that this cue produces
  double darkness;      // 0 to 1, for a blackout
  double attract_every; // seconds between made-up touches, or 0 while people play
  bool load_waits;      // there is a load order that nobody has taken
  float eye[3];
};

// A scene to load.
struct load_order {
  struct scene_spec spec;
  int scene;
  uint32_t epoch;
  double change_seconds; // for the fade out and in
  double room_size[3];
};

// Takes over the show. Its first scene is then waiting as a load order.
void director_init(struct director *director, struct show *show, double rate);
void director_free(struct director *director);

bool director_submit(struct director *director, const struct event *event, struct error *error);

// Releases all that a connection held.
void director_leave(struct director *director, uint32_t sender);

// As room_ray(), from where the eye is now.
bool director_ray(struct director *director, const char *name, double u, double v, float origin[3],
                  float direction[3], struct error *error);

void director_cue(struct director *director, struct cue *cue);
void cue_free(struct cue *cue);

// The body of /api/state.
cJSON *director_state(struct director *director);

// In orders.c.

// Orders the running scene loaded afresh, unless a load is under way.
void director_reload(struct director *director);

// Takes over an edited show. The running scene is loaded again only if its structure, a value that
// needs a rebuild, or one of its files has changed.
void director_replace_show(struct director *director, struct show *show, bool files_changed);

// False if no load is waiting. The caller frees the order's spec.
bool director_take_order(struct director *director, struct load_order *order);
bool director_order_stands(struct director *director, const struct load_order *order);

// False if the order no longer stands, and its scene must not go on stage.
bool director_order_staged(struct director *director, const struct load_order *order);

// Goes back to the running scene, and to the values that it was `loaded` with.
void director_order_failed(struct director *director, const struct load_order *order,
                           const struct scene_spec *loaded);

// The rest need the lock held.

static inline struct scene_spec *director_spec(struct director *director, int scene) {
  return scene == FORMER_SCENE ? &director->former : &director->show.scenes[scene].spec;
}

void director_order_load(struct director *director, int scene, double change_seconds);

// In settings.c: `set`, the presets and the playlist.
bool director_set(struct director *director, const char *path, const cJSON *value, double fade,
                  struct error *error);
bool director_change_scene(struct director *director, const char *name, struct optional_number fade,
                           struct error *error);
bool director_apply_preset(struct director *director, const char *name, struct optional_number fade,
                           struct error *error);
bool director_save_preset(struct director *director, const char *name, struct optional_number fade,
                          struct error *error);
bool director_delete_preset(struct director *director, const char *name, struct error *error);

// Goes on from the wanted scene's place in the playlist, if it has one.
void director_find_entry(struct director *director);
void director_advance_playlist(struct director *director);
