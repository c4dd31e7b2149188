// The field of the shapes. An invocation takes four samples along Z, which share most of the work.
#include "isosurface/shapes.glsl"

layout(r32f, binding = 3) writeonly uniform image3D field;

void main() {
  ivec3 first = ivec3(gl_GlobalInvocationID) * ivec3(1, 1, 4);
  if (any(greaterThanEqual(first, samples))) return;
  vec3 place = place_of(vec3(first));
  vec4 z = place.z + spacing * vec4(0.0, 1.0, 2.0, 3.0);
  Blend blended = Blend(vec4(0.0), vec4(1.0));
  for (int k = 0; k < 4; k++) blended.nearest[k] = core_distance(vec3(place.xy, z[k]));
  for (uvec4 left = imageLoad(bricks, first >> 2); left != uvec4(0u);) {
    int word = left.x != 0u ? 0 : left.y != 0u ? 1 : left.z != 0u ? 2 : 3;
    vec4 ball = imageLoad(balls, ivec2(32 * word + findLSB(left[word]), 0));
    left &= left - uvec4(equal(ivec4(word), ivec4(0, 1, 2, 3)));
    vec2 across = place.xy - ball.xy;
    blend_in(blended, sqrt(dot(across, across) + (z - ball.z) * (z - ball.z)) - ball.w);
  }
  vec4 distances = distance_of(blended);
  for (int k = 0; k < 4; k++)
    if (first.z + k < samples.z) imageStore(field, first + ivec3(0, 0, k), vec4(distances[k]));
}
