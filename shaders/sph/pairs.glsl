// What one particle of a liquid does to another. Lengths are in smoothing radii, and the kernels'
// constants are part of the uniforms.
#ifndef AXES
#define AXES 3
#endif

uniform float per_radius;
uniform float own_density_share; // what a particle adds to its own density, over the rest density
uniform float stiffness;         // B, over the rest density
uniform float pressure_scale, viscosity_scale, damping_scale;

// The poly6 kernel.
float density_share(vec3 offset) {
  float inside = max(1.0 - dot(offset, offset) * (per_radius * per_radius), 0.0);
  return inside * inside * inside;
}

// Tait's equation. It levels off at twice the rest density, so that no crush can overflow.
float pressure_at(float density) {
  float ratio = min(density, 2.0), cubed = ratio * ratio * ratio;
  return stiffness * max(cubed * cubed * ratio - 1.0, 0.0);
}

// Each particle is its position and pressure, and its velocity and 1 / density. The sum of these,
// over the particle's own density, is its acceleration.
vec3 pair_force(vec4 own_place, vec4 own_motion, vec4 place, vec4 motion) {
  vec3 offset = (own_place.xyz - place.xyz) * per_radius, slip = motion.xyz - own_motion.xyz;
#if AXES == 2
  offset.z = slip.z = 0.0;
#endif
  float squared = dot(offset, offset), per_distance = inversesqrt(max(squared, 1e-12));
  float inside = max(1.0 - squared * per_distance, 0.0);
  float closing = dot(slip, offset) * per_distance;
  float push = pressure_scale * 0.5 * (own_place.w + place.w) + damping_scale * closing;
  return inside * motion.w * (inside * push * per_distance * offset + viscosity_scale * slip);
}
