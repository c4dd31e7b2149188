// The distance fields of sim/boids/obstacles.h.
uniform int obstacle_count;
uniform mat4 to_field[16]; // from the world to a field's box, which runs from 0 to 1
layout(binding = 0) uniform sampler3D fields;

// The way out of the nearest obstacle, and the distance to it: below 0 inside, huge if none is near.
vec4 nearest_obstacle(vec3 position) {
  const float SIDE = 32.0;
  vec4 nearest = vec4(0.0, 0.0, 0.0, 1e9);
  for (int k = 0; k < obstacle_count; k++) {
    vec3 at = (to_field[k] * vec4(position, 1.0)).xyz, inside = clamp(at, 0.0, 1.0);
    vec3 texel = inside * (SIDE - 1.0) + vec3(0.5, 0.5, 0.5 + SIDE * float(k));
    vec4 field = textureLod(fields, texel / vec3(SIDE, SIDE, SIDE * float(obstacle_count)), 0.0);
    if (at == inside && field.w < nearest.w) nearest = vec4(field.xyz * mat3(to_field[k]), field.w);
  }
  return vec4(nearest.xyz / max(length(nearest.xyz), 1e-9), nearest.w);
}
