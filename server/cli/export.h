// Writes arrays as NumPy files: DIR/static/NAME.npy, and DIR/TICK/NAME.npy.
#pragma once

#include "protocol/snapshots/manifest.h"

bool export_array(const char *path, const struct array_layout *layout, const void *data,
                  struct error *error);

bool export_statics(const char *folder, const struct manifest *manifest, struct error *error);

// `values` holds `count` items: floats for a real channel, else its own samples.
bool export_channel(const char *folder, uint64_t tick, const struct channel_format *format,
                    const void *values, uint32_t count, struct error *error);
