// Finds the balls that matter in each brick. The mesh reads samples up to two cells from the surface,
// so a brick that is sure to be farther out needs none.
#include "isosurface/shapes.glsl"

uniform int ball_count;
uniform float threshold;

// In blends. From there, a ball moves the surface by a three-thousandth of one.
const float REACH = 8.0;

void main() {
  ivec3 brick = ivec3(gl_GlobalInvocationID);
  if (any(greaterThanEqual(4 * brick, samples))) return;
  vec3 middle = place_of(vec3(4 * brick) + 1.5), half_size = vec3(1.5 * spacing);
  float farthest = threshold + 2.0 * spacing;
  Blend least = Blend(vec4(core_distance(middle) - length(half_size)), vec4(1.0));
  uvec4 wanted = uvec4(0u);
  for (int i = 0; i < ball_count; i++) {
    vec4 ball = imageLoad(balls, ivec2(i, 0));
    float gap = length(max(abs(ball.xyz - middle) - half_size, 0.0)) - ball.w;
    blend_in(least, vec4(gap));
    if (gap < farthest + REACH * blend) wanted |= uvec4(equal(ivec4(i >> 5), ivec4(0, 1, 2, 3))) << (i & 31);
  }
  imageStore(bricks, brick, distance_of(least).x > farthest ? uvec4(0u) : wanted);
}
