// Sphere maps kept between runs, by a hash of their mesh. docs/programming/waves.md gives the file
// format.
#pragma once

#include "sim/geometry/sphere_math.h"

// Past either, the maps that have gone unused for longest are removed.
enum { MAP_CACHE_FILE_LIMIT = 32, MAP_CACHE_BYTE_LIMIT = 64000000 };

// With no `state_folder` nothing is kept.

// False if there is no map that is whole, of this version and sound for the mesh.
bool map_cache_read(const char *state_folder, const struct mesh *mesh, struct precise *places);

// A failure is only logged: the map can be made again.
void map_cache_write(const char *state_folder, const struct mesh *mesh,
                     const struct precise *places);
