// Finds a file that a model names, as it was written on someone else's machine.
#pragma once

#include "protocol/support/file.h"

enum side_file_reach {
  SIDE_FILE_ANYWHERE,
  SIDE_FILE_BELOW, // for raw data: any file at all would pass for that, and be sent to viewers
};

// Forgives quotes, backslashes, %20 and case. Tries the path as written, then ever shorter tails of
// it from the folder of the file `beside`, then its last part in a "textures" folder there.
bool side_file_find(const char *beside, const char *name, enum side_file_reach reach,
                    char found[PATH_CAPACITY]);

// Reads raw data that the model at `beside` cannot do without. Errors leave the model's name out.
bool side_file_read_data(const char *beside, const char *name, struct bytes *out,
                         struct error *error);
