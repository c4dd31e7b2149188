// Heaps what a finger dug out round it.
#include "snowfall/dents.glsl"

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(dents[i].cell);
  uint depth = imageLoad(depths, texel).x;
  float in_hand = float(ledger[2u * IN_HAND]) + 4294967296.0 * float(ledger[2u * IN_HAND + 1u]);
  float given = roundEven(in_hand * dents[i].share);
  float kept = min(given, max(DEEPEST - float(depth), 0.0));
  imageStore(depths, texel, uvec4(depth + uint(kept)));
  float over = given - kept, high = floor(over / 4294967296.0);
  enter(LEFT, uvec2(over - 4294967296.0 * high, high));
}
