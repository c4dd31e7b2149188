// Runs the doctor's checks in children, which write their findings as lines of JSON.
#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/cli/doctor.h"

#include <assert.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const severity_names[] = {"ok", "warning", "error"};

// Of the child.
static const struct doctor_check *own_check;
static int own_output = -1;
static cJSON *own_running;

static cJSON *make_finding(const struct doctor_check *check, enum severity severity,
                           const char *message, const char *advice) {
  cJSON *finding = cJSON_CreateObject();
  cJSON_AddStringToObject(finding, "check", check->topic);
  if (check->name)
    cJSON_AddStringToObject(finding, "name", check->name);
  cJSON_AddStringToObject(finding, "status", severity_names[severity]);
  cJSON_AddStringToObject(finding, "message", message);
  cJSON_AddStringToObject(finding, "advice", advice ? advice : "");
  for (cJSON *member = finding->child; member; member = member->next)
    text_make_printable(member->valuestring);
  return finding;
}

void doctor_note_running(cJSON *state) {
  own_running = state;
}

void doctor_find(enum severity severity, const char *advice, const char *format, ...) {
  assert(own_check && (advice || severity == FINDING_OK));
  char message[2 * PATH_CAPACITY];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  cJSON *finding = make_finding(own_check, severity, message, advice);
  if (own_running)
    json_put(finding, "running", own_running);
  own_running = NULL;
  struct bytes line = {0};
  json_print(finding, &line);
  dprintf(own_output, "%s\n", (char *)line.data);
  bytes_free(&line);
  cJSON_Delete(finding);
}

struct child {
  pid_t id;   // 0 once it is done with
  int output; // a file in memory, which unlike a pipe never fills
  char trouble[80];
};

// What libraries print would garble the report, and a child that cannot be ended must not keep the
// reader of that waiting.
static struct child start(const struct doctor *doctor, const struct doctor_check *check) {
  struct child child = {.output = memfd_create("findings", MFD_CLOEXEC)};
  child.id = child.output < 0 ? -1 : fork();
  if (child.id < 0)
    return (struct child){0, child.output, "The check could not be started"};
  if (child.id)
    return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  own_check = check;
  own_output = child.output;
  check->run(doctor, check->index);
  _exit(EXIT_SUCCESS);
}

// One that is stuck in a driver may never end, so it is not waited for.
static void tend(struct child *child, double allowed, double spent) {
  int status = 0;
  if (waitpid(child->id, &status, WNOHANG) == 0) {
    if (spent < allowed)
      return;
    kill(child->id, SIGKILL);
    snprintf(child->trouble, sizeof child->trouble, "The check did not end within %g seconds",
             allowed);
  } else if (status) {
    snprintf(child->trouble, sizeof child->trouble, "The check crashed (%s)",
             WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it gave up");
  }
  child->id = 0;
}

static void collect(const struct child *child, const struct doctor_check *check, cJSON *findings) {
  struct bytes text = {0};
  char block[4096];
  for (ssize_t size; (size = pread(child->output, block, sizeof block, (off_t)text.size)) > 0;)
    bytes_append(&text, block, (size_t)size);
  for (char *line = (char *)text.data, *end; line && (end = strchr(line, '\n')); line = end + 1)
    cJSON_AddItemToArray(findings, cJSON_ParseWithLength(line, (size_t)(end - line)));
  if (child->trouble[0])
    cJSON_AddItemToArray(findings,
                         make_finding(check, check->if_stuck, child->trouble, check->stuck_advice));
  bytes_free(&text);
  if (child->output >= 0)
    close(child->output);
}

void doctor_run(const struct doctor *doctor, const struct doctor_check *checks, int count,
                cJSON *findings) {
  struct child *children = allocate((size_t)count, sizeof *children);
  for (int i = 0; i < count; i++)
    children[i] = start(doctor, &checks[i]);
  double started = clock_seconds();
  for (bool busy = true; busy;) {
    poll(NULL, 0, 10);
    busy = false;
    for (int i = 0; i < count; i++) {
      if (children[i].id)
        tend(&children[i], checks[i].seconds, clock_seconds() - started);
      busy |= children[i].id != 0;
    }
  }
  for (int i = 0; i < count; i++)
    collect(&children[i], &checks[i], findings);
  free(children);
}
