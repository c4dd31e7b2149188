// Turns a channel's floats into whole numbers of steps.
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Values { float values[]; };
layout(std430, binding = 1) writeonly buffer Samples { int samples[]; };
layout(std430, binding = 2) writeonly buffer Faults { uint faults[]; };

uniform uint first, stride, components, channel;
uniform float steps_per_unit;

const float MOST_STEPS = 1073741824.0;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint item = i / components;
  float value = values[first + item * stride + (i - item * components)];
  // By its bits, as a compiler may assume that isnan() is false.
  if ((floatBitsToUint(value) & 0x7f800000u) == 0x7f800000u) {
    faults[channel] = 1u;
    value = 0.0;
  }
  samples[i] = int(roundEven(clamp(value * steps_per_unit, -MOST_STEPS, MOST_STEPS)));
}
