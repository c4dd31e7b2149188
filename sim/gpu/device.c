#include "sim/gpu/device.h"

#include "protocol/support/bytes.h"
#include "protocol/support/text.h"
#include "sim/gpu/cards.h"
#include "sim/gpu/gpu.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { CANDIDATE_LIMIT = 17 };

struct candidate {
  EGLenum platform;
  void *native;
  const char *path, *render_node;
  bool software;
};

static int list_candidates(struct candidate *candidates) {
  PFNEGLQUERYDEVICESEXTPROC query_devices =
      (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
  PFNEGLQUERYDEVICESTRINGEXTPROC query_string =
      (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
  EGLDeviceEXT devices[CANDIDATE_LIMIT - 1];
  EGLint count = 0;
  if (!query_devices || !query_string || !query_devices(CANDIDATE_LIMIT - 1, devices, &count))
    count = 0;
  for (int i = 0; i < count; i++) {
    const char *extensions = query_string(devices[i], EGL_EXTENSIONS);
    bool drm = extensions && strstr(extensions, "EGL_EXT_device_drm");
    candidates[i] = (struct candidate){
        .platform = EGL_PLATFORM_DEVICE_EXT,
        .native = devices[i],
        .path = drm ? query_string(devices[i], EGL_DRM_DEVICE_FILE_EXT) : NULL,
        .render_node = extensions && strstr(extensions, "EGL_EXT_device_drm_render_node")
                           ? query_string(devices[i], EGL_DRM_RENDER_NODE_FILE_EXT)
                           : NULL,
        .software = extensions && strstr(extensions, "EGL_MESA_device_software"),
    };
  }
  // The last resort: whatever Mesa picks by itself.
  candidates[count] = (struct candidate){EGL_PLATFORM_SURFACELESS_MESA, .software = true};
  return count + 1;
}

static bool try_candidate(const struct candidate *candidate, struct gpu_device *device,
                          struct error *error) {
  device->display = eglGetPlatformDisplay(candidate->platform, candidate->native, NULL);
  if (!device->display || !eglInitialize(device->display, NULL, NULL))
    return REFUSE(error, ERROR_GPU, "EGL does not start (0x%x)", eglGetError());
  struct gpu gpu;
  if (!gpu_open(&gpu, device, error))
    return false;
  const char *renderer = (const char *)glGetString(GL_RENDERER);
  text_copy(device->renderer, sizeof device->renderer, renderer);
  text_copy(device->driver, sizeof device->driver, (const char *)glGetString(GL_VERSION));
  device->software = strstr(renderer, "llvmpipe") || strstr(renderer, "softpipe");
  gpu_close(&gpu);
  return true;
}

static bool is_wanted(const char *wanted, int number, const struct candidate *candidate,
                      const struct gpu_device *device) {
  char digits[16];
  snprintf(digits, sizeof digits, "%d", number);
  if (strspn(wanted, "0123456789") == strlen(wanted))
    return !strcmp(wanted, digits);
  return (device->software && !strcmp(wanted, "software")) ||
         (candidate->path && !strcmp(wanted, candidate->path)) ||
         strcasestr(device->renderer, wanted);
}

static void explain_failure(const struct candidate *candidate, int number, const char *cause,
                            struct bytes *reasons) {
  bytes_print(reasons, "%sdevice %d", reasons->size ? "; " : "", number);
  if (candidate->path)
    bytes_print(reasons, " (%s)", candidate->path);
  bytes_print(reasons, ": %s", cause);
  if (candidate->render_node && access(candidate->render_node, R_OK | W_OK) && errno == EACCES)
    bytes_print(reasons, ", and this user may not open %s (add it to the group render)",
                candidate->render_node);
}

bool gpu_device_open(struct gpu_device *device, const char *wanted, struct error *error) {
  struct candidate candidates[CANDIDATE_LIMIT];
  int count = list_candidates(candidates);
  struct bytes seen = {0}, reasons = {0};
  *device = (struct gpu_device){0};
  bool found = false, any_works = false;
  for (int software = 0; software < 2; software++) {
    for (int i = 0; i < count && !found; i++) {
      if (candidates[i].software != software)
        continue;
      bool works = try_candidate(&candidates[i], device, error);
      // Mesa answers with its software renderer for a card that it cannot drive, and for a
      // plain display. The next device may be a GPU.
      bool as_listed = works && (software || !device->software);
      found = wanted ? works && is_wanted(wanted, i, &candidates[i], device) : as_listed;
      if (!software && !works)
        explain_failure(&candidates[i], i, error->message, &reasons);
      any_works |= works;
      bytes_print(&seen, "%s%d: %s", seen.size ? "; " : "", i,
                  works ? device->renderer : error->message);
    }
  }
  if (!found && any_works)
    error_set(error, ERROR_GPU, "--device %s matches no working device. Found %s", wanted,
              (char *)seen.data);
  else if (!found)
    error_set(error, ERROR_GPU,
              "no EGL device offers OpenGL 4.3 (%s). Install your GPU's driver with its EGL part, "
              "or the packages libegl-mesa0 and libgl1-mesa-dri to run without a GPU. In a "
              "container, pass in /dev/dri, or give NVIDIA's runtime the graphics capability.",
              (char *)seen.data);
  if (found && device->software && !wanted) {
    if (!reasons.size)
      cards_explain_absence(&reasons);
    if (reasons.size)
      text_copy(device->fallback_reason, sizeof device->fallback_reason, (char *)reasons.data);
  }
  bytes_free(&reasons);
  bytes_free(&seen);
  return found;
}
