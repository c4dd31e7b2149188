// The shell of sim/boids/shell.h. The including shader declares `centre` and `half_bounds`, its box.
layout(binding = 1) uniform sampler2DArray plan; // the way from a wall in x and z, and the distance
uniform vec2 shell_depths;                       // where it starts and ends
uniform float wall_height, dome_radius;
uniform bvec3 lit; // the floor, the ceiling, and every wall

struct Shell {
  vec4 lit;   // the way from the nearest lit surface, and the distance
  vec4 room;  // the way out of the room, and the distance, which is below 0 inside
  vec3 along; // the way round the room; 0 where a current would end at the edge of the light
};

vec4 way_and_length(vec3 offset) {
  float apart = length(offset);
  return vec4(offset / max(apart, 1e-9), apart);
}

Shell shell_at(vec3 position) {
  vec2 at = 0.5 + 0.5 * (position.xz - centre.xz) / half_bounds.xz;
  vec2 off_plan = position.xz - clamp(position.xz, centre.xz - half_bounds.xz, centre.xz + half_bounds.xz);
  vec3 any_wall = textureLod(plan, vec3(at, 0.0), 0.0).xyz, lit_wall = textureLod(plan, vec3(at, 1.0), 0.0).xyz;
  vec2 beyond = any_wall.xy * max(any_wall.z, 0.0) + off_plan, from_lit = lit_wall.xy * min(lit_wall.z, 1e3) + off_plan;
  float under = min(position.y, 0.0), over = max(position.y - wall_height, 0.0);

  vec4 nearest = way_and_length(vec3(from_lit.x, under + over, from_lit.y));
  nearest.w = max(nearest.w, lit_wall.z);
  // With no ceiling lit the room counts as endlessly high, so that none gather on top of it.
  vec4 room = way_and_length(vec3(beyond.x, under + (lit.y ? over : 0.0), beyond.y));
  if (room.w == 0.0) {
    room = vec4(any_wall.x, 0.0, any_wall.y, any_wall.z);
    if (-position.y > room.w) room = vec4(0.0, -1.0, 0.0, -position.y);
    if (lit.y && position.y - wall_height > room.w) room = vec4(0.0, 1.0, 0.0, position.y - wall_height);
  }
  if (dome_radius > 0.0 && over > 0.0) {
    room = way_and_length(vec3(position.x, over, position.z)) - vec4(0.0, 0.0, 0.0, dome_radius);
    if (lit_wall.z < abs(any_wall.z) + shell_depths.x) nearest = vec4(room.xyz * sign(room.w), abs(room.w));
  }

  vec4 from_floor = way_and_length(vec3(beyond.x, position.y, beyond.y));
  vec4 from_ceiling = way_and_length(vec3(beyond.x, position.y - wall_height, beyond.y));
  float by_wall = nearest.w;
  if (lit.x && from_floor.w < nearest.w) nearest = from_floor;
  if (lit.y && from_ceiling.w < nearest.w) nearest = from_ceiling;
  // A current under the middle of the floor would fling them out, and leave a hole.
  bool flows = (lit.z || nearest.w < by_wall) && any_wall.z > -shell_depths.y;
  return Shell(nearest, room, flows ? vec3(any_wall.y, 0.0, -any_wall.x) : vec3(0.0));
}

// Back towards the light, and out of the room.
vec3 shell_push(Shell shell) {
  float soft = shell_depths.x;
  return shell.room.xyz * clamp(1.5 - shell.room.w / soft, 0.0, 2.0) -
         shell.lit.xyz * clamp(1.0 + (shell.lit.w - shell_depths.y) / soft, 0.0, 2.0);
}
