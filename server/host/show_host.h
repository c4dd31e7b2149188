// The source that runs a show here. On the loop's thread, it joins the live show to its
// calibration, its saved state, its files, and the operators' controls.
#pragma once

#include "server/host/host.h"
#include "server/host/people_news.h"
#include "server/host/power_host.h"
#include "server/host/sensor_setup.h"
#include "server/host/shader_guard.h"
#include "server/host/sketch_host.h"
#include "server/live/file_watch.h"
#include "server/live/live.h"
#include "server/live/saved_state.h"
#include "server/live/shader_check.h"
#include "server/room/calibration.h"
#include "server/sensors/sensors.h"

struct show_host {
  struct source source; // first, so that one converts to the other
  struct host *host;
  const struct gpu_device *device;
  struct live live;
  struct calibration calibration;
  struct sensors sensors;
  struct sensor_setup sensor_setup;
  struct people_news people_news;
  struct power_host power;
  char stored_room[PATH_CAPACITY]; // where the set-up keeps its room
  char room_path[PATH_CAPACITY];   // of the file that gave the present one, or empty
  struct saved_state saved;
  struct sketch_host *sketches;
  struct file_watch watch;
  struct shader_guard guard;
  struct shader_check check;
  struct error refusal; // why the show's files are not taken up, if they are not
  double retry_time;
  uv_timer_t timer;
  uint64_t beats, settings_version;
  bool unsaved;
  cJSON *controls; // as last told
};

// Returns once the first scene runs. Unless it is done, there is nothing to stop; otherwise it must
// stay until the loop has run dry.
enum exit_status show_host_start(struct show_host *show_host, struct host *host,
                                 const struct gpu_device *device, struct error *error);
void show_host_stop(struct show_host *show_host);

// In reloading.c. The show as its file, the stored state and the flags make it, in that order.
enum exit_status show_host_load_show(struct show_host *show_host, bool with_saved_state,
                                     struct show *show, struct error *error);

// Watches the files of a show that is about to run.
void show_host_take_up(struct show_host *show_host, const struct show *show);

// Reads the show again. On failure the one that runs goes on. If it has edited shaders, it is taken
// up only once show_host_follow_files() finds that they compile.
bool show_host_reload(struct show_host *show_host, struct error *error);

// For every beat. With `look`, it also sees whether a file has been saved.
void show_host_follow_files(struct show_host *show_host, bool look);

// In invitation.c. What is NULL stays as it was.
bool show_host_invite(struct show_host *show_host, const char *base, const char *projector,
                      struct error *error);
bool show_host_replace_guest_token(struct show_host *show_host, struct error *error);
void show_host_tell_invitation(struct show_host *show_host);

// In set_up.c. A stored room that cannot be read is set aside; `problem` then says why.
bool show_host_open_stored_room(struct show_host *show_host, struct error *problem);
bool show_host_edit_room(struct show_host *show_host, const cJSON *changes, struct error *error);
bool show_host_place(struct show_host *show_host, double number, const char *projector,
                     struct error *error);
void show_host_tell_set_up(struct show_host *show_host);
