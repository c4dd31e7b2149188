// Repeatable random numbers from integers, the same on every device.
#ifndef RANDOM_GLSL
#define RANDOM_GLSL

// The PCG generator's output permutation, used as a hash.
uint hash(uint value) {
  uint state = value * 747796405u + 2891336453u;
  uint word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
  return (word >> 22u) ^ word;
}

// From 0 up to, but not including, 1. Advances `state`.
float random_unit(inout uint state) {
  state = hash(state);
  return float(state >> 8u) * (1.0 / 16777216.0);
}

#endif
