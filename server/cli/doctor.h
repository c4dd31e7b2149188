// The checks of `fieldcast doctor`. Each runs in a process of its own, so one that hangs or crashes
// is a finding like any other. None changes anything.
#pragma once

#include "server/host/options.h"
#include "server/net/address.h"

struct doctor {
  const struct options *options;
  struct address listen;
  char state_folder[PATH_CAPACITY]; // empty if there is no telling where it is
  const struct room *room;          // empty if the show cannot be read
  const cJSON *running; // /api/state of a Fieldcast that has the port, {} if it is private, or NULL
};

enum severity { FINDING_OK, FINDING_WARNING, FINDING_ERROR };

// `index` tells the sensors, or the projectors, apart.
struct doctor_check {
  const char *topic, *name; // `name` may be NULL
  void (*run)(const struct doctor *doctor, int index);
  int index;
  double seconds; // that it may take
  enum severity if_stuck;
  const char *stuck_advice;
};

// In doctor_checks.c. Runs them side by side, and appends their findings in the checks' order.
void doctor_run(const struct doctor *doctor, const struct doctor_check *checks, int count,
                cJSON *findings);

// For a check to call. The message is a sentence without its full stop. `advice` may be NULL.
void doctor_find(enum severity severity, const char *advice, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// The next finding carries this as `running`. It takes it over.
void doctor_note_running(cJSON *state);

extern const char *const severity_names[];

// In doctor_report.c. Takes over the findings, and returns how many are errors.
int doctor_report(const struct options *options, cJSON *findings);

// In doctor_graphics.c.
void doctor_check_gpu(const struct doctor *doctor, int index);
void doctor_check_video(const struct doctor *doctor, int index);

// In doctor_machine.c.
void doctor_check_permissions(const struct doctor *doctor, int index);
void doctor_check_clock(const struct doctor *doctor, int index);
const char *doctor_user_name(void);

// In doctor_ports.c.
void doctor_check_ports(const struct doctor *doctor, int index);

// In doctor_server.c. What `running` should be, for a port that is in use.
cJSON *doctor_ask_server(const struct doctor *doctor);

// In doctor_state.c.
void doctor_check_state(const struct doctor *doctor, int index);

// A text or an object of one of the state folder's files, or NULL. The caller deletes it.
cJSON *doctor_read_state(const struct doctor *doctor, const char *file, const char *key);

// In doctor_devices.c. `index` counts the room's own, and then those of the running server.
void doctor_check_sensor(const struct doctor *doctor, int index);
void doctor_check_projector(const struct doctor *doctor, int index);
