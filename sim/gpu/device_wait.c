#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "sim/gpu/device.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PROBE_SECONDS = 30 };

// In a child, because an EGL library may look for devices only once in a process's life.
static bool is_ready(const char *wanted, double seconds, bool say_why_not) {
  pid_t child = fork();
  if (!child) {
    struct gpu_device device;
    struct error error;
    alarm(PROBE_SECONDS);
    bool opened = gpu_device_open(&device, wanted, &error);
    bool ready = opened && !device.fallback_reason[0];
    if (!ready && say_why_not)
      log_info("waiting up to %.0f seconds for the GPU: %s", seconds,
               opened ? device.fallback_reason : error.message);
    _exit(ready ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  int status;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void gpu_device_await(const char *wanted, double seconds) {
  double deadline = clock_seconds() + seconds;
  for (bool first = true; clock_seconds() < deadline && !is_ready(wanted, seconds, first);
       first = false)
    sleep(1);
}
