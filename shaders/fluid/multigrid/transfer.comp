// Multiplies values by a matrix, which takes them from one level to another.
#include "fluid/multigrid/rows.glsl"

uniform bool adds;

void main() {
  uint node = invocation();
  if (node >= invocation_count) return;
  ivec2 texel = list_texel(node);
  float sum = product(imageLoad(rows, texel), 0.0);
  imageStore(results, texel, vec4(adds ? sum + imageLoad(results, texel).x : sum));
}
