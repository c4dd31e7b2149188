// Turns a channel's floats into whole numbers of steps.
#include "engine/steps.glsl"
#include "lib/invocation.glsl"

layout(std430, binding = 0) readonly buffer Values { float values[]; };
layout(std430, binding = 1) writeonly buffer Samples { int samples[]; };

uniform uint first, stride, components;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint item = i / components;
  samples[i] = steps_of(values[first + item * stride + (i - item * components)]);
}
