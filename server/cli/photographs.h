// A folder of photographs, in the order in which a person would number them.
#pragma once

#include "protocol/support/file.h"
#include "sim/import/image.h"

struct photographs {
  const char *folder;
  char **names;
  size_t count;
};

struct photograph {
  struct pixels pixels; // grey
  int orientation;      // as its Exif data has it; the pixels are as stored until they are turned
};

// Leaves out hidden files, and those that are no pictures. Free the list also after a refusal.
bool photographs_list(struct photographs *all, const char *folder, struct error *error);
void photographs_free(struct photographs *all);

// The index of the first name whose number does not follow from the one before it, or 0. `missing`
// gets the name that would.
size_t photographs_find_gap(const struct photographs *all, char missing[PATH_CAPACITY]);

bool photograph_read(const struct photographs *all, size_t index, struct photograph *photograph,
                     struct error *error);
void photograph_turn(struct photograph *photograph, int orientation);
