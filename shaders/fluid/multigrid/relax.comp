// A Jacobi sweep, or what the answer so far leaves of the loads.
#include "fluid/multigrid/rows.glsl"

layout(r32f, binding = 4) readonly uniform image2D loads;

const int SWEEP_FROM_ZERO = 0, SWEEP = 1, FIND_LACK = 2;
uniform int task;

void main() {
  uint node = invocation();
  if (node >= invocation_count) return;
  ivec2 texel = list_texel(node);
  vec4 row = imageLoad(rows, texel);
  float own = 0.0, lack = imageLoad(loads, texel).x;
  if (task != SWEEP_FROM_ZERO) {
    // By differences, so that rounding cannot outweigh a row's small sum.
    own = imageLoad(values, texel).x;
    lack -= product(row, own) + row.z * own;
  }
  imageStore(results, texel, vec4(task == FIND_LACK ? lack : own + row.w * lack));
}
