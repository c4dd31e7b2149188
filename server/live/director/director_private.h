// The director's own state, for the files of this folder alone.
#pragma once

#include "protocol/support/thread.h"
#include "server/live/director/crowd.h"
#include "server/live/director/director.h"
#include "server/live/director/fades.h"
#include "server/live/director/gallery.h"

// In place of a scene's index: the running scene, as it was before the show was edited.
enum { FORMER_SCENE = -1 };

struct director {
  pthread_mutex_t lock;
  pthread_t holder; // of the lock, while `held`
  bool held;
  struct show show; // its specs hold the present values
  struct scene_spec former;
  double rate;
  uint64_t tick;

  int running;    // the scene that is being played
  int wanted;     // the scene that `set` events go to
  uint32_t epoch; // rises with each load that is asked for
  uint32_t taken; // the latest load that was taken up
  uint32_t ended; // and the latest that ended, in success or failure
  double change_seconds;
  int ordered_scene; // of the latest load that was taken up
  enum quality ordered_quality, running_quality;
  bool out_of_memory;    // the running scene is, so the next load takes a level below it
  uint64_t started_tick; // of the running scene

  struct touch_queue touches;
  struct fades fades;
  uint64_t values_version;
  bool paused, reset, locked, blackout;
  double darkness, darkness_step;
  bool resting, projectors_on, shuttered;
  double rest_darkness; // at 1 the show is held
  float eye[3], head[3];
  struct gallery gallery;

  struct crowd crowd;
  struct camera_shot *shots[CAMERA_LIMIT]; // for the next tick
  struct touch_log *log;
  bool following, eye_returns;     // the eye follows a person, or is on its way back from one
  struct optional_number followed; // their id; else whoever has been there longest

  // With nobody there. Neither runs until `unattended` is set, which `simulate` never does.
  bool unattended, playing, attracting;
  int entry;
  uint64_t entry_ticks, touched_tick;

  cJSON *changes;            // {SCENE: {PATH: value}}: what events have set
  cJSON *saved_presets;      // like the show's own, which they hide
  uint64_t settings_version; // rises with all that is kept between runs, or shown to operators
};

void director_lock(struct director *director);
void director_unlock(struct director *director);

#define ASSERT_LOCKED(director) \
  TEST_ASSERT((director)->held &&pthread_equal((director)->holder, pthread_self()))

// The rest need the lock held.

static inline struct scene_spec *director_spec(struct director *director, int scene) {
  ASSERT_LOCKED(director);
  assert(scene >= FORMER_SCENE && scene < director->show.scene_count);
  return scene == FORMER_SCENE ? &director->former : &director->show.scenes[scene].spec;
}

void director_order_load(struct director *director, int scene, double change_seconds);

// In visitors.c.
bool director_follow(struct director *director, const struct event *event, struct error *error);
void director_cue_people(struct director *director, struct cue *cue);

// In rest.c.
void director_cue_rest(struct director *director, struct cue *cue);

// In levels.c. Adds `quality` and `quality_auto`.
void director_describe_level(struct director *director, cJSON *json);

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
