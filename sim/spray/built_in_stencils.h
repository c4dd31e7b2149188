// The built-in stencils.
#pragma once

// `outside` is about the distance to its outline, and negative within it. It lies in the unit
// circle, with y up.
struct built_in_stencil {
  const char *name;
  float (*outside)(float x, float y);
};

// Ends with a row that has no name.
extern const struct built_in_stencil built_in_stencils[];
