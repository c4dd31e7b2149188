// Opening the GPU and reading the show, as the options ask.
#pragma once

#include "server/host/options.h"
#include "sim/gpu/device.h"

// Also names it in the log.
bool open_device(const struct options *options, struct gpu_device *device, struct error *error);

// With the room that the flags name, but without their other changes.
bool read_show(const struct options *options, const struct gpu_device *device, struct show *show,
               struct error *error);
