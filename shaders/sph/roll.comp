// From the unrolled sheet to the room's walls, as room_wall_place() does.
#include "lib/invocation.glsl"
#include "particles/cells.glsl"

layout(std430, binding = 0) readonly buffer Unrolled { Particle unrolled[]; };
layout(std430, binding = 1) writeonly buffer Rolled { Particle rolled[]; };
layout(std430, binding = 2) readonly buffer Corners { vec4 corners[]; }; // x, z and metres round the plan

uniform int wall_count;
uniform float wall_height, dome_radius;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec2 place = unrolled[i].position.xy, velocity = unrolled[i].velocity.xy;
  int wall = 0;
  for (int jump = 1 << findMSB(wall_count); jump > 0; jump >>= 1)
    wall += wall + jump < wall_count && corners[min(wall + jump, wall_count)].z <= place.x ? jump : 0;
  vec3 from = corners[wall].xyz, side = corners[wall + 1].xyz - from;
  vec2 onward = side.xy / side.z, foot = from.xy + onward * (place.x - from.z);
  float latitude = dome_radius > 0.0 ? max(place.y - wall_height, 0.0) / dome_radius : 0.0;
  float level = latitude > 0.0 ? cos(latitude) : 1.0, lift = latitude > 0.0 ? sin(latitude) : 0.0;
  vec2 drift = velocity.x * level * onward - velocity.y * lift * foot / max(dome_radius, 1e-9);
  rolled[i] = Particle(vec4(foot.x * level, min(place.y, wall_height) + dome_radius * lift, foot.y * level, 0.0),
                       vec4(drift.x, velocity.y * level, drift.y, 0.0));
}
