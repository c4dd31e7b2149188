#include "server/host/open_device.h"

#include "protocol/support/log.h"

bool open_device(const struct options *options, struct gpu_device *device, struct error *error) {
  if (!gpu_device_open(device, options->device, error))
    return false;
  log_info("renderer: %s", device->renderer);
  if (device->software)
    log_info("This is a software renderer, not a GPU. Everything works, but scenes use their "
             "lighter sizes.");
  if (device->fallback_reason[0])
    log_warning("the GPU is not in use: %s", device->fallback_reason);
  return true;
}
