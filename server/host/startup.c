#include "server/host/startup.h"

#include "protocol/support/log.h"
#include "server/show/room/room_reader.h"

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

bool read_show(const struct options *options, const struct gpu_device *device, struct show *show,
               struct error *error) {
  if (!show_load(show, options->operand, device->software, error))
    return false;
  if (options->room)
    room_free(&show->room);
  if (!options->room || room_load(&show->room, options->room, error))
    return true;
  show_free(show);
  return false;
}
