// An OBJ file's .mtl files, gathered into one that holds only colours and textures.
#pragma once

#include "sim/import/model_file.h"

// `names` is what follows "mtllib": one name, which may hold spaces, or several. A file that cannot
// be read is a warning.
void material_library_add(struct model_file *input, const char *names);

bool material_library_defines(const struct model_file *input, const char *material);
