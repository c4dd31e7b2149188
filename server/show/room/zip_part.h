// Parts of a ZIP archive on disk. They are only ever unpacked into memory.
#pragma once

#include "protocol/support/file.h"

// Appends the part to `out`. It is found in any case and, if need be, in any folder. Errors name
// the archive.
bool zip_part_read(const char *path, const char *part, size_t limit, struct bytes *out,
                   struct error *error);
