// An OBJ file's .mtl files, gathered into one that holds only colours and textures.
#pragma once

#include "sim/import/source.h"

// `names` is what follows "mtllib": one name, which may hold spaces, or several. A file that cannot
// be read is a warning.
void material_library_add(struct source *source, const char *names);

bool material_library_defines(const struct source *source, const char *material);
