// The graphics device, found through EGL without a display. It stays open until the program ends.
#pragma once

#include "protocol/support/error.h"

struct gpu_device {
  void *display;
  char renderer[160];
  bool software;
};

// `wanted` is a device's number, its /dev/dri path, "software", or part of its renderer's name.
// With NULL the first hardware device that works is taken, or else a software one.
bool gpu_device_open(struct gpu_device *device, const char *wanted, struct error *error);
