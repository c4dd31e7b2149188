#include "server/host/watchdog.h"

#include "protocol/support/log.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { CLOSING_SECONDS = 20, RESTARTING_SECONDS = 600 };

static char *const *original_arguments;
static char program[PATH_CAPACITY];

void watchdog_remember(char *const *arguments) {
  original_arguments = arguments;
  // By name, so that after an upgrade the new one starts.
  if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
    program[0] = 0;
}

// The sd_notify protocol: one datagram to the socket that systemd names.
static void tell_systemd(const char *news) {
  const char *path = getenv("NOTIFY_SOCKET");
  struct sockaddr_un address = {AF_UNIX};
  if (!path || strlen(path) >= sizeof address.sun_path)
    return;
  memcpy(address.sun_path, path, strlen(path));
  if (path[0] == '@')
    address.sun_path[0] = 0;
  int descriptor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (descriptor < 0)
    return;
  sendto(descriptor, news, strlen(news), 0, (struct sockaddr *)&address,
         (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
  close(descriptor);
}

void watchdog_restart(void) {
  close_range(STDERR_FILENO + 1, ~0u, CLOSE_RANGE_CLOEXEC);
  sigset_t none; // a thread other than the loop's may have some blocked, which execv() would keep
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, NULL);
  alarm(RESTARTING_SECONDS); // it outlasts execv(), and ends a start that sticks on the GPU too
  execv(program, original_arguments);
  log_error("cannot start %s again: %s", program, strerror(errno));
  _exit(1);
}

// It counts its own beats rather than reading a clock, so that being suspended is no fault.
static void beat(uv_timer_t *timer) {
  struct watchdog *watchdog = timer->data;
  uint64_t frames = watchdog->hub->totals.snapshots;
  tell_systemd("WATCHDOG=1");
  watchdog->silent_seconds = frames == watchdog->frames_seen ? watchdog->silent_seconds + 1 : 0;
  watchdog->frames_seen = frames;
  if (!watchdog->timeout_seconds || watchdog->silent_seconds < watchdog->timeout_seconds)
    return;
  log_error("the GPU has given no frame for %" PRIu64 " seconds; starting again (see --watchdog)",
            watchdog->timeout_seconds);
  if (watchdog->before_restart)
    watchdog->before_restart(watchdog->context);
  watchdog_restart();
}

void watchdog_start(struct watchdog *watchdog, const struct hub *hub, uint64_t timeout_seconds) {
  watchdog->hub = hub;
  watchdog->timeout_seconds = timeout_seconds;
  alarm(0);
  uv_timer_init(hub->loop, &watchdog->timer);
  watchdog->timer.data = watchdog;
  uv_timer_start(&watchdog->timer, beat, 1000, 1000);
  tell_systemd("READY=1");
}

void watchdog_stop(struct watchdog *watchdog) {
  tell_systemd("STOPPING=1");
  uv_close((uv_handle_t *)&watchdog->timer, NULL);
  alarm(CLOSING_SECONDS);
}
