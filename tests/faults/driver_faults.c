// Preloaded into the server by the recovery tests. When a file named "reset" or "hang" appears in
// the folder that FAULT_FOLDER names, it is removed, and the driver reports a reset or never
// returns.
#include <EGL/egl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { GL_UNKNOWN_CONTEXT_RESET = 0x8255 };

static bool is_ordered(const char *fault) {
  char path[1024];
  snprintf(path, sizeof path, "%s/%s", getenv("FAULT_FOLDER"), fault);
  return !unlink(path);
}

static unsigned reset_status(void) {
  if (is_ordered("hang"))
    for (;;)
      pause();
  return is_ordered("reset") ? GL_UNKNOWN_CONTEXT_RESET : 0;
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
  PFNEGLGETPROCADDRESSPROC real = (PFNEGLGETPROCADDRESSPROC)dlsym(RTLD_NEXT, "eglGetProcAddress");
  return strcmp(name, "glGetGraphicsResetStatusARB")
             ? real(name)
             : (__eglMustCastToProperFunctionPointerType)reset_status;
}
