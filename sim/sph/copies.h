// A tank may be shown several times round the world's upright axis. Every other copy is mirrored,
// so that the liquid meets itself where two copies join.
#pragma once

#include "sim/particles/pointers.h"
#include "sim/sph/tank.h"

// From the tank to where its copy of this index is shown.
void copy_placement(const struct sph_params *params, int index, mat4 placement);

// Moves a pointer from the copy that it is aimed at to the tank itself. For a sheet it becomes a
// point on the sheet's plane. One that cannot reach that plane loses its strength.
void copies_aim(const struct sph_params *params, const struct tank *tank, struct pointer *pointer);
