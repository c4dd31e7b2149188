// `fieldcast doctor`: reads the flags and the show, and lists the checks.
#include "server/cli/doctor.h"

#include "protocol/support/memory.h"
#include "server/cli/check.h"
#include "server/cli/check_room.h"
#include "server/cli/commands.h"
#include "server/host/host.h"
#include "server/show/room/stored_room.h"
#include "server/show/state/state_folder.h"

#include <stdlib.h>
#include <string.h>

// Of each kind, whatever a server says.
enum { DEVICE_LIMIT = 2 * PROJECTOR_LIMIT };
#define PATIENCE_SECONDS 15

static bool load_show(const struct doctor *doctor, struct show *show, struct error *error) {
  const struct options *options = doctor->options;
  char stored[PATH_CAPACITY];
  bool has_folder = doctor->state_folder[0] &&
                    path_format(stored, error, "%s/" STORED_ROOM_NAME, doctor->state_folder);
  if (!show_load_with_stored_room(show, options->operand, options->room, has_folder ? stored : NULL,
                                  false, error))
    return false;
  if (scene_flags_apply(&options->scene, show, error))
    return true;
  show_free(show);
  return false;
}

static void check_the_show(const struct doctor *doctor, int index) {
  (void)index;
  const struct options *options = doctor->options;
  const char *path = options->operand;
  struct show show;
  struct error error;
  cJSON *unused = cJSON_CreateObject();
  bool ok = load_show(doctor, &show, &error) && check_room(&show.room, unused, &error) &&
            (!options->scene.model || check_model(options->scene.model, unused, &error)) &&
            (!options->scene.terrain || check_terrain(options->scene.terrain, unused, &error)) &&
            (!path || check_show(path, unused, &error));
  if (ok)
    doctor_find(FINDING_OK, NULL, "%s can be read, with %d scene%s and %d projector%s",
                path ? path : "The built-in show", show.scene_count,
                show.scene_count == 1 ? "" : "s", show.room.projector_count,
                show.room.projector_count == 1 ? "" : "s");
  else
    doctor_find(FINDING_ERROR, "Mend that file or flag, and run this again.", "%s", error.message);
  cJSON_Delete(unused);
  show_free(&show);
}

#define STUCK_DRIVER                                                                             \
  "The driver is stuck or broken. Restart the computer, and if that does not help, install the " \
  "graphics driver again."
#define STUCK_DISK \
  "Check that the disk works, and that no folder is on a network drive that is away."
#define STUCK_NAME \
  "Check the cables. If a name is used in place of an IP address, try the IP address."

static const struct doctor_check ports_check = {
    "ports", NULL, doctor_check_ports, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_NAME};
static const struct doctor_check machine_checks[] = {
    {"gpu", NULL, doctor_check_gpu, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_DRIVER},
    {"video", NULL, doctor_check_video, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_DRIVER},
    {"permissions", NULL, doctor_check_permissions, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_DISK},
    {"state", NULL, doctor_check_state, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_DISK},
    {"clock", NULL, doctor_check_clock, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_DISK},
    {"show", NULL, check_the_show, 0, PATIENCE_SECONDS, FINDING_WARNING,
     "Large models take longer. Run fieldcast check on the show, which waits for them."},
};

struct check_list {
  struct doctor_check items[COUNT_OF(machine_checks) + 2 * DEVICE_LIMIT];
  int count;
};

static void add_device(struct check_list *list, struct doctor_check check, const char *name,
                       int index) {
  for (int i = 0; i < list->count; i++)
    if (list->items[i].run == check.run && !strcmp(list->items[i].name, name))
      return;
  check.name = name;
  check.index = index;
  if (index < DEVICE_LIMIT)
    list->items[list->count++] = check;
}

static void add_running(struct check_list *list, struct doctor_check check, const cJSON *devices,
                        int index) {
  for (const cJSON *one = devices ? devices->child : NULL; one; one = one->next)
    add_device(list, check, json_text(one, "name", ""), index++);
}

static void check_the_rest(const struct doctor *doctor, cJSON *findings) {
  const struct room *room = doctor->room;
  struct doctor_check sensor = {"sensor",         NULL,          doctor_check_sensor, 0,
                                PATIENCE_SECONDS, FINDING_ERROR, STUCK_NAME};
  struct doctor_check projector = {
      "projector", NULL, doctor_check_projector, 0, PATIENCE_SECONDS, FINDING_ERROR, STUCK_NAME};
  struct check_list list = {.count = COUNT_OF(machine_checks)};
  memcpy(list.items, machine_checks, sizeof machine_checks);
  for (int i = 0; i < room->sensor_count; i++)
    add_device(&list, sensor, room->sensors[i].name, i);
  add_running(&list, sensor, json_get(doctor->running, "sensors"), room->sensor_count);
  for (int i = 0; i < room->projector_count; i++)
    if (room->projectors[i].pjlink.host[0])
      add_device(&list, projector, room->projectors[i].name, i);
  add_running(&list, projector, json_get(doctor->running, "projectors"), room->projector_count);
  doctor_run(doctor, list.items, list.count, findings);
}

static bool check_addresses(struct doctor *doctor, struct error *error) {
  const struct options *options = doctor->options;
  struct address unused;
  bool ok = host_choose_address(&doctor->listen, options, error) &&
            (!options->https || address_parse(&unused, "--https", options->https, error)) &&
            (!options->osc || address_parse(&unused, "--osc", options->osc, error)) &&
            (!options->tuio || address_parse(&unused, "--tuio", options->tuio, error));
  for (size_t i = 0; ok && i < options->osc_receivers.count; i++)
    ok = address_parse(&unused, "--osc-out", options->osc_receivers.items[i], error);
  return ok && (!options->certificate == !options->key ||
                REFUSE(error, ERROR_MISSING_FIELD, "--tls-cert and --tls-key go together"));
}

// The ports come first, since a server that has them has the sensors too.
static enum exit_status run(const struct options *options, struct error *error) {
  struct show show = {0};
  struct doctor doctor = {options, .room = &show.room};
  if (!check_addresses(&doctor, error))
    return EXIT_USAGE;
  // Drivers would otherwise write their caches.
  setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
  setenv("__GL_SHADER_DISK_CACHE", "0", 1);
  if (!state_folder_find(doctor.state_folder, options->state, error))
    doctor.state_folder[0] = 0;
  load_show(&doctor, &show, error); // its own check says why not
  cJSON *findings = cJSON_CreateArray();
  doctor_run(&doctor, &ports_check, 1, findings);
  cJSON *running = cJSON_DetachItemFromObjectCaseSensitive(findings->child, "running");
  doctor.running = running;
  check_the_rest(&doctor, findings);
  int errors = doctor_report(options, findings);
  cJSON_Delete(running);
  show_free(&show);
  error_set(error, ERROR_SYSTEM, "%d thing%s must be mended", errors, errors == 1 ? "" : "s");
  return errors ? EXIT_FAILED : EXIT_DONE;
}

const struct command doctor_command = {
    "doctor",
    "[SHOW]",
    "Check this computer and the show's devices, and say what to mend",
    "fieldcast doctor show.json --lan",
    run,
    "serve"};
