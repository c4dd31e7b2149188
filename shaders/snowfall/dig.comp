// Takes snow out from under a finger or a boot.
#include "snowfall/dents.glsl"

uniform float units_per_metre, packing;
uniform uint loose_account, kept;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(dents[i].cell);
  uint depth = imageLoad(depths, texel).x;
  uint taken = min(uint(min(dents[i].depth * units_per_metre, DEEPEST)), depth - min(kept, depth));
  uint packed_down = min(uint(packing * float(taken)), taken);
  imageStore(depths, texel, uvec4(depth - taken));
  enter(COMPACTED, uvec2(packed_down, 0u));
  enter(loose_account, uvec2(taken - packed_down, 0u));
}
