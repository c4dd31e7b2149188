// Opens the GPU that the options ask for.
#pragma once

#include "server/host/options.h"
#include "sim/gpu/device.h"

// Also names it in the log.
bool open_device(const struct options *options, struct gpu_device *device, struct error *error);
