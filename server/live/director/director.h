// What the show should be doing. Events change it at once, from any thread, so that their sender
// gets an answer; the player asks it for a cue before each tick. It makes no GL calls.
#pragma once

#include "server/live/director/camera_shot.h"
#include "server/live/director/touch_queue.h"
#include "server/show/show.h"
#include "sim/engine/people.h"
#include "sim/engine/sketch_roll.h"

struct gallery;
struct touch_log;

// It locks itself, so any thread may call these.
struct director;

// Orders for one tick. Start it as zero and reuse it.
struct cue {
  struct touch_queue touches;
  struct scene_spec values; // of the running scene, as of `values_version`
  uint64_t values_version;
  bool values_changed, paused, reset;
  bool rests;           // the room is closed and dark, so nothing is stepped
  uint64_t tick;        // the one that this cue produces
  double darkness;      // 0 to 1, for a blackout
  double attract_every; // seconds between made-up touches, or 0 while people play
  bool load_waits;      // there is a load order that nobody has taken
  float eye[3];
  struct people people;
  struct camera_shot *shots[CAMERA_LIMIT]; // new ones, or NULL
  bool camera_touched;                     // set by whoever played the last cue
  struct touch_log *log;                   // or NULL
  struct sketch_roll sketches;             // as of `sketches_version`
  uint64_t sketches_version;
};

// A scene to load.
struct load_order {
  struct scene_spec spec;
  int scene;
  uint32_t epoch;
  double change_seconds; // for the fade out and in
  struct room_layout room;
  int camera_count;
  enum quality quality; // whose values the spec holds
};

// Takes over the show. Its first scene is then waiting as a load order.
struct director *director_create(struct show *show, double rate);
void director_free(struct director *director);

// Takes up the switches and presets of earlier director_settings(), and lets the playlist and
// attract mode run.
void director_run_unattended(struct director *director, const cJSON *settings);

// Forgets what events have set in the wanted scene, and gives that scene's name.
void director_forget_changes(struct director *director, char scene[NAME_CAPACITY]);

// A touch, or one of DIRECTOR_EVENTS.
bool director_submit(struct director *director, const struct event *event, struct error *error);

// Takes over the sketches of an earlier run.
void director_restore_gallery(struct director *director, struct gallery *gallery);

// Releases all that a connection held.
void director_leave(struct director *director, uint32_t sender);

// As room_ray(), from where the eye is now.
bool director_ray(struct director *director, const char *name, double u, double v, float origin[3],
                  float direction[3], struct error *error);

void director_cue(struct director *director, struct cue *cue);
void cue_free(struct cue *cue);

// In orders.c.

// Orders the running scene loaded afresh, unless a load is under way. One that ran out of
// memory comes back a level lower.
void director_reload(struct director *director, bool out_of_memory);

// Takes over an edited show. The running scene is loaded again only if its structure, a value that
// needs a rebuild, or one of its files has changed. What events have set since the start is set
// again, if it is still among the `stored` changes; the rest the edit has overruled.
void director_replace_show(struct director *director, struct show *show, const cJSON *stored,
                           bool files_changed);

// False if no load is waiting. The caller frees the order's spec.
bool director_take_order(struct director *director, struct load_order *order);
bool director_order_stands(struct director *director, const struct load_order *order);

// False if the order no longer stands, and its scene must not be played.
bool director_order_started(struct director *director, const struct load_order *order);

// Goes back to the running scene, and to the values that it was `loaded` with.
void director_order_failed(struct director *director, const struct load_order *order,
                           const struct scene_spec *loaded);

// In reports.c. Each returns a copy.

// The body of /api/state.
cJSON *director_state(struct director *director);

// Rises with all that is kept between runs, or shown to operators.
uint64_t director_settings_version(struct director *director);

// Rises with that, and with every change of a value.
uint64_t director_values_version(struct director *director);

// {scene, locked, blackout, playlist, presets, changes: {SCENE: {PATH: value}}}. While a scene
// loads there is no `scene`, and its changes are left out unless `unproven` ones are wanted.
cJSON *director_settings(struct director *director, bool unproven);

// {values, choices}: by event, what it would now set, and the names that it takes.
cJSON *director_switches(struct director *director);

// The caller frees them. The wanted scene is the one that `set` goes to.
void director_copy_running(struct director *director, struct scene_spec *spec);
void director_copy_wanted(struct director *director, struct scene_spec *spec);
int director_wanted_index(struct director *director);

// Replaces `copy`, which may start as zero, if the director's has changed. Says whether it has.
bool director_update_gallery(struct director *director, struct gallery *copy);

bool director_has_room(struct director *director, const struct room *room);

// The wall that the show gives for a TUIO tracker. False if it does not name it.
bool director_tracker_wall(struct director *director, const char *tracker,
                           char wall[NAME_CAPACITY]);

// The "controls" message. In controls.c.
cJSON *director_controls(struct director *director);
