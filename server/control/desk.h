// All that stands round a running show, on the loop's thread: what it keeps between runs, reloading
// it when it is edited, the operator's controls, and inviting guests.
#pragma once

#include "server/commands/hosting.h"
#include "server/control/file_watch.h"
#include "server/control/memory.h"
#include "server/live/live.h"
#include "server/room/service.h"

struct desk {
  struct source source; // first, so that one converts to the other
  struct hosting *hosting;
  const struct gpu_device *device;
  struct live live;
  struct room_service room;
  struct show_memory memory;
  struct file_watch watch;
  uv_timer_t timer;
  uint64_t beats, settings_version;
  bool unsaved;
  cJSON *controls; // as last told
};

// Returns once the first scene runs. Unless it is done, there is nothing to stop; otherwise it must
// stay until the loop has run dry.
enum exit_status desk_start(struct desk *desk, struct hosting *hosting,
                            const struct gpu_device *device, struct error *error);
void desk_stop(struct desk *desk);

// In editing.c. The show as its file, the stored state and the flags make it, in that order.
enum exit_status desk_load_show(struct desk *desk, bool with_memory, struct show *show,
                                struct error *error);

// Reads the show again. On failure the one that runs goes on.
bool desk_reload(struct desk *desk, struct error *error);

// In invitation.c.
bool desk_invite(struct desk *desk, const cJSON *message, struct error *error);
bool desk_replace_guest_token(struct desk *desk, const cJSON *message, struct error *error);
void desk_tell_invitation(struct desk *desk);
