// Preloaded into the server by the recovery tests. When a file named "reset" or "hang" appears in
// the folder that FAULT_FOLDER names, it is removed, and the driver reports a reset or never
// returns. While one named "date" is there, the system clock is a year behind; with "cramped",
// the disk has 50 MB left. Looking up the name stuck.invalid never ends.
#include <EGL/egl.h>
#include <dlfcn.h>
#include <netdb.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum { GL_UNKNOWN_CONTEXT_RESET = 0x8255 };

static bool is_ordered(const char *fault, bool once) {
  char path[1024];
  snprintf(path, sizeof path, "%s/%s", getenv("FAULT_FOLDER"), fault);
  return !(once ? unlink(path) : access(path, F_OK));
}

static unsigned reset_status(void) {
  if (is_ordered("hang", true))
    for (;;)
      pause();
  return is_ordered("reset", true) ? GL_UNKNOWN_CONTEXT_RESET : 0;
}

int clock_gettime(clockid_t clock, struct timespec *now) {
  int status = (int)syscall(SYS_clock_gettime, clock, now);
  if (clock == CLOCK_REALTIME && is_ordered("date", false))
    now->tv_sec -= 365L * 24 * 3600;
  return status;
}

int fstatvfs(int file, struct statvfs *disk) {
  (void)file;
  *disk = (struct statvfs){
      .f_frsize = 1000000, .f_blocks = 9000, .f_bavail = is_ordered("cramped", false) ? 50 : 5000};
  return 0;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
  (void)zone;
  struct timespec exact;
  clock_gettime(CLOCK_REALTIME, &exact);
  *now = (struct timeval){exact.tv_sec, exact.tv_nsec / 1000};
  return 0;
}

time_t time(time_t *out) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (out)
    *out = now.tv_sec;
  return now.tv_sec;
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **found) {
  int (*real)(const char *, const char *, const struct addrinfo *, struct addrinfo **) =
      dlsym(RTLD_NEXT, "getaddrinfo");
  while (name && !strcmp(name, "stuck.invalid"))
    pause();
  return real(name, service, hints, found);
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
  PFNEGLGETPROCADDRESSPROC real = (PFNEGLGETPROCADDRESSPROC)dlsym(RTLD_NEXT, "eglGetProcAddress");
  return strcmp(name, "glGetGraphicsResetStatusARB")
             ? real(name)
             : (__eglMustCastToProperFunctionPointerType)reset_status;
}
