// The graphics device, found through EGL without a display. It stays open until the program ends.
#pragma once

#include "protocol/support/error.h"

struct gpu_device {
  void *display;
  char renderer[160];
  bool software;
  char fallback_reason[600]; // why a card that is there is not used; empty if there is no such card
  char driver[160];          // with its version
};

// `wanted` is a device's number, its /dev/dri path, "software", or part of its renderer's name.
// With NULL the first hardware device that works is taken, or else a software one.
bool gpu_device_open(struct gpu_device *device, const char *wanted, struct error *error);

// Returns once gpu_device_open() would neither fail nor fall back to software, or after `seconds`.
// Call it before any use of EGL, and before starting threads.
void gpu_device_await(const char *wanted, double seconds);
