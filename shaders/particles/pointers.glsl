// The touches of sim/particles/pointers.h.
uniform int pointer_count;
uniform vec4 pointers[3 * 16]; // origin and radius; direction and strength; velocity and 1 if held

struct Pointer {
  vec3 away;      // from the pointer to the particle, of length 1 or 0
  float nearness; // 1 at the pointer, falling smoothly to 0 at its radius
  float radius, strength;
  vec3 velocity;
  bool held;
};

Pointer pointer_seen_from(int index, vec3 position) {
  vec4 origin = pointers[3 * index], direction = pointers[3 * index + 1], motion = pointers[3 * index + 2];
  vec3 offset = position - origin.xyz;
  offset -= direction.xyz * max(dot(offset, direction.xyz), 0.0);
  float apart = length(offset);
  return Pointer(offset / max(apart, 1e-9), 1.0 - smoothstep(0.0, 1.0, apart / origin.w), origin.w,
                 direction.w, motion.xyz, motion.w > 0.0);
}
