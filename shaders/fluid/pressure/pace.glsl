// The next direction is the V-cycle's answer plus `kept` of the last, and is followed for `distance`.
layout(std430, binding = 1) buffer Pace { float kept, distance, energy, first_energy; } pace;

uniform bool first;
