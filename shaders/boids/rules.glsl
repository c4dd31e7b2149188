// Separation, alignment and cohesion. Set the `own_` values, take in every other boid with
// consider(), and ask for flocking_force().
uniform vec3 radii_squared, rule_weights; // of the three rules, in that order
uniform float max_speed, max_force;
uniform float view_cosine; // of half the field of view; below -1 to see all round

vec3 own_position = vec3(0.0), own_velocity = vec3(0.0), own_heading = vec3(0.0);
vec3 separation = vec3(0.0), alignment = vec3(0.0), cohesion = vec3(0.0), seen = vec3(0.0);

// Scaled first, since the square of a sum over very near neighbours may overflow.
vec3 unit(vec3 v) {
  float largest = max(abs(v.x), max(abs(v.y), abs(v.z)));
  return largest > 1e-30 ? normalize(v / largest) : vec3(0.0);
}

vec3 limited(vec3 v, float most) {
  float size = length(v);
  return size > most ? v * (most / size) : v;
}

void consider(vec3 position, vec3 velocity, float weight) {
  vec3 offset = position - own_position;
  float squared = dot(offset, offset), ahead = dot(offset, own_heading);
  bool in_view = squared > 1e-30 && ahead * abs(ahead) >= view_cosine * abs(view_cosine) * squared;
  vec3 counts = step(vec3(squared), radii_squared) * (in_view ? weight : 0.0);
  separation -= offset * (counts.x / max(squared, 1e-30));
  alignment += velocity * counts.y;
  cohesion += offset * counts.z;
  seen += counts;
}

vec3 steer(vec3 direction, float neighbours) {
  return neighbours > 0.0 ? limited(unit(direction) * max_speed - own_velocity, max_force) : vec3(0.0);
}

vec3 flocking_force() {
  return mat3(steer(separation, seen.x), steer(alignment, seen.y), steer(cohesion, seen.z)) * rule_weights;
}
