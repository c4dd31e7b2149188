// Files that the build puts into the binary.
#pragma once

#include <stddef.h>

// A NUL follows the data. Tables are sorted by path, and end with a row that has none.
struct embedded_file {
  const char *path;
  const char *data;
  size_t size;
};

const struct embedded_file *embedded_find(const struct embedded_file *table, const char *path);
