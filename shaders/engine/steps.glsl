// From a float to a whole number of steps.
layout(std430, binding = 2) writeonly buffer Faults { uint faults[]; };

uniform uint channel;
uniform float steps_per_unit;

const float MOST_STEPS = 1073741824.0;

int steps_of(float value) {
  // By its bits, as a compiler may assume that isnan() is false.
  if ((floatBitsToUint(value) & 0x7f800000u) == 0x7f800000u) {
    faults[channel] = 1u;
    value = 0.0;
  }
  return int(roundEven(clamp(value * steps_per_unit, -MOST_STEPS, MOST_STEPS)));
}
