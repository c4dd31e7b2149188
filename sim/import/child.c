#include "sim/import/child.h"

#include "protocol/support/clock.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "sim/import/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHILD_NAME "fieldcast-import"

enum { ARGUMENT_PATH = 1, ARGUMENT_PARENT, ARGUMENT_MEMORY, ARGUMENT_COUNT };
enum { POLL_MILLISECONDS = 50 };

static uint64_t mapped_bytes(void) {
  char pages[32] = "";
  FILE *file = fopen("/proc/self/statm", "r");
  if (file) {
    if (!fgets(pages, sizeof pages, file))
      pages[0] = 0;
    fclose(file);
  }
  return strtoull(pages, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE);
}

static void limit_own_memory(uint64_t memory) {
  // On top of what is mapped already, because sanitizers reserve terabytes as they start.
  rlim_t space = mapped_bytes() + memory;
  setrlimit(RLIMIT_AS, &(struct rlimit){space, space});
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  // On a machine with less memory than that, the kernel should pick the child and not the server.
  struct error ignored;
  file_write("/proc/self/oom_score_adj", "1000", 4, &ignored);
}

const char *child_enter(const char *name, int count, char **arguments) {
  if (count != ARGUMENT_COUNT || strcmp(arguments[0], name) != 0)
    return NULL;
  prctl(PR_SET_NAME, name);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != strtol(arguments[ARGUMENT_PARENT], NULL, 10))
    _exit(1); // the parent died before it could be watched
  limit_own_memory(strtoull(arguments[ARGUMENT_MEMORY], NULL, 10));
  return arguments[ARGUMENT_PATH];
}

// Any program that links the importer can serve as its own child: glibc gives constructors the
// arguments of main(), and runs them after those of the shared libraries.
__attribute__((constructor)) static void divert_child(int count, char **arguments) {
  const char *path = child_enter(CHILD_NAME, count, arguments);
  if (!path)
    return;
  worker_run(path);
  _exit(0);
}

// The rest of the environment may hold tokens, which a parser of strangers' files need not see.
static char *library_path_setting(void) {
  static const char prefix[] = "LD_LIBRARY_PATH=";
  for (char **setting = environ; setting && *setting; setting++)
    if (!strncmp(*setting, prefix, sizeof prefix - 1))
      return *setting;
  return NULL;
}

bool child_spawn(struct child *child, const char *name, int output, int shared,
                 struct error *error) {
  char parent[24], memory[24];
  snprintf(parent, sizeof parent, "%d", (int)getpid());
  snprintf(memory, sizeof memory, "%" PRIu64, child->budget.memory);
  char *arguments[] = {(char *)name, (char *)child->path, parent, memory, NULL};
  char *environment[] = {library_path_setting(), NULL};

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  // It is moved aside first, as it may have the very number that the output is to get.
  int aside = LARGER(LARGER(output, shared), CHILD_SHARED) + 1;
  if (shared >= 0)
    posix_spawn_file_actions_adddup2(&files, shared, aside);
  posix_spawn_file_actions_adddup2(&files, output, CHILD_OUTPUT);
  if (shared >= 0)
    posix_spawn_file_actions_adddup2(&files, aside, CHILD_SHARED);
  for (int standard = 0; standard < CHILD_OUTPUT; standard++)
    posix_spawn_file_actions_addopen(&files, standard, "/dev/null", O_RDWR, 0);
  posix_spawn_file_actions_addclosefrom_np(&files, CHILD_SHARED + (shared >= 0));

  // In a group of its own, Ctrl-C reaches only the parent and does not look like a crash.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  int failure =
      posix_spawn(&child->pid, "/proc/self/exe", &files, &attributes, arguments, environment);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return !failure || REFUSE(error, ERROR_SYSTEM, "%s: cannot start its reader: %s", child->path,
                            strerror(failure));
}

bool child_start(struct child *child, const char *path, struct import_budget budget,
                 struct progress *progress, struct error *error) {
  *child = (struct child){.path = path,
                          .budget = budget,
                          .progress = progress,
                          .activity = "reading",
                          .deadline = clock_seconds() + budget.seconds};
  int ends[2];
  if (pipe2(ends, O_CLOEXEC))
    return REFUSE(error, ERROR_SYSTEM, "%s: cannot start its reader: %s", path, strerror(errno));
  child->pipe = ends[0];
  bool started = child_spawn(child, CHILD_NAME, ends[1], -1, error);
  close(ends[1]);
  if (!started)
    close(ends[0]);
  return started;
}

// Returns its wait status.
static int reap(struct child *child) {
  int status = 0;
  if (child->pid) {
    kill(child->pid, SIGKILL);
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
      continue;
  }
  child->pid = 0;
  return status;
}

static bool explain_death(struct child *child, struct error *error) {
  int status = reap(child);
  return REFUSE(error, ERROR_BAD_FILE,
                "%s: the reader stopped (%s) while %s; the file is damaged, or needs more than "
                "%.0f MB of memory. Export it again, or in another format",
                child->path, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no answer",
                child->activity, (double)child->budget.memory / 1e6);
}

bool child_read(struct child *child, void *out, size_t size, struct error *error) {
  for (size_t done = 0; done < size;) {
    progress_report(child->progress, "%s: %s", path_name(child->path), child->activity);
    if (progress_cancelled(child->progress))
      return REFUSE(error, ERROR_UNAVAILABLE, "%s: loading was cancelled", child->path);
    if (clock_seconds() > child->deadline)
      return REFUSE(error, ERROR_TOO_LARGE,
                    "%s: still %s at the limit of %g s; the file is damaged or too complex",
                    child->path, child->activity, child->budget.seconds);
    if (poll(&(struct pollfd){.fd = child->pipe, .events = POLLIN}, 1, POLL_MILLISECONDS) <= 0)
      continue;
    ssize_t count = read(child->pipe, (uint8_t *)out + done, size - done);
    if (count > 0)
      done += (size_t)count;
    else if (count == 0 || errno != EINTR)
      return explain_death(child, error);
  }
  return true;
}

void child_stop(struct child *child) {
  reap(child);
  close(child->pipe);
}
