// Preloaded into the server to give it a graphics card. The folder that FAULT_FOLDER names stands
// in for the PCI bus. While a file named "broken" is in it, EGL lists a card that does not start.
// Real cards are hidden, so that the tests run alike everywhere.
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dirent.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef __eglMustCastToProperFunctionPointerType function;

static char broken_card;

static function real_function(const char *name) {
  return ((PFNEGLGETPROCADDRESSPROC)dlsym(RTLD_NEXT, "eglGetProcAddress"))(name);
}

static const char *query_string(EGLDeviceEXT device, EGLint name) {
  if (device == &broken_card)
    return name == EGL_EXTENSIONS ? "EGL_EXT_device_drm" : "/dev/dri/card7";
  return ((PFNEGLQUERYDEVICESTRINGEXTPROC)real_function("eglQueryDeviceStringEXT"))(device, name);
}

static EGLBoolean query_devices(EGLint limit, EGLDeviceEXT *devices, EGLint *count) {
  EGLint listed = 0;
  ((PFNEGLQUERYDEVICESEXTPROC)real_function("eglQueryDevicesEXT"))(limit - 1, devices, &listed);
  *count = 0;
  for (int i = 0; i < listed; i++)
    if (strstr(query_string(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software"))
      devices[(*count)++] = devices[i];
  char path[1024];
  snprintf(path, sizeof path, "%s/broken", getenv("FAULT_FOLDER"));
  if (!access(path, F_OK))
    devices[(*count)++] = &broken_card;
  return EGL_TRUE;
}

function eglGetProcAddress(const char *name) {
  return !strcmp(name, "eglQueryDevicesEXT")        ? (function)query_devices
         : !strcmp(name, "eglQueryDeviceStringEXT") ? (function)query_string
                                                    : real_function(name);
}

EGLDisplay eglGetPlatformDisplay(EGLenum platform, void *native, const EGLAttrib *attributes) {
  PFNEGLGETPLATFORMDISPLAYPROC real =
      (PFNEGLGETPLATFORMDISPLAYPROC)dlsym(RTLD_NEXT, "eglGetPlatformDisplay");
  return native == &broken_card ? EGL_NO_DISPLAY : real(platform, native, attributes);
}

DIR *opendir(const char *path) {
  DIR *(*real)(const char *) = (DIR * (*)(const char *)) dlsym(RTLD_NEXT, "opendir");
  return real(strcmp(path, "/sys/bus/pci/devices") ? path : getenv("FAULT_FOLDER"));
}
