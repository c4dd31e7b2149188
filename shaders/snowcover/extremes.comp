// The least and the greatest of smoothed minus original. Neither depends on the order of atomics.
#include "snowcover/field.glsl"

layout(local_size_x = 64) in;
layout(r32f, binding = 1) readonly uniform image2D smoothed;
layout(std430, binding = 0) buffer Extremes { uint least, greatest; };

uniform int run;

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy) * ivec2(1, run);
  if (any(greaterThanEqual(point, size))) return;
  float low = 1e30, high = -1e30;
  for (int end = min(point.y + run, size.y); point.y < end; point.y++) {
    float depth = imageLoad(smoothed, point).x - field_at(point);
    low = min(low, depth);
    high = max(high, depth);
  }
  atomicMin(least, to_ordered(low));
  atomicMax(greatest, to_ordered(high));
}
