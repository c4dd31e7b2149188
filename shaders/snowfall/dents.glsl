// The cells of one touch: see sim/snowfall/snowpack.h.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "snowfall/ledger.glsl"

struct Dent {
  uint cell;
  float depth, share;
};

layout(r32ui, binding = 0) uniform uimage2D depths;
layout(std430, binding = 1) readonly buffer Dents { Dent dents[]; };
