// Carries the velocity along itself, and adds drag, vorticity confinement and the dye's lift.
#include "fluid/grid.glsl"
#include "fluid/cubic.glsl"

layout(rg32f, binding = 0) readonly uniform image2D velocities;
layout(rg32f, binding = 1) writeonly uniform image2D next_velocities;
layout(rgba32f, binding = 2) readonly uniform image2D paths;
layout(rgba32f, binding = 3) readonly uniform image2D faces;
layout(rgba32f, binding = 4) readonly uniform image2D dye;

uniform float kept, confinement, lift, speed_limit;

DEFINE_CUBIC(u_at, float, velocities, x)
DEFINE_CUBIC(v_at, float, velocities, y)

// The part along a face of the unit vector towards stronger curl, times the curl.
float swirl(vec2 ends, vec2 before, vec2 after) {
  vec2 slope = vec2(abs(ends.y) - abs(ends.x), 0.25 * sum_of(vec4(abs(after), -abs(before))));
  return 0.5 * (ends.x + ends.y) * slope.x / (length(slope) + 1e-6);
}

float curl_at(int x, int y) {
  return imageLoad(paths, ivec2(x, y)).z;
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  vec3 own = imageLoad(paths, cell).xyz;
  vec3 right = imageLoad(paths, cell + ivec2(1, 0)).xyz, above = imageLoad(paths, cell + ivec2(0, 1)).xyz;
  vec2 velocity = vec2(u_at(vec2(cell) - 0.5 * (own.xy + above.xy), cells - ivec2(0, 1), vec2(0.0)),
                       v_at(vec2(cell) - 0.5 * (own.xy + right.xy), cells - ivec2(1, 0), vec2(0.0)));

  ivec4 near = around(cell, cells);
  float opposite = curl_at(cell.x + 1, cell.y + 1);
  velocity += confinement * vec2(
      swirl(vec2(own.z, above.z), vec2(curl_at(near.x, cell.y), curl_at(near.x, cell.y + 1)), vec2(right.z, opposite)),
      -swirl(vec2(own.z, right.z), vec2(curl_at(cell.x, near.z), curl_at(cell.x + 1, near.z)), vec2(above.z, opposite)));
  vec3 color = imageLoad(dye, ivec2(2 * cell.x + 1, 2 * cell.y) * imageSize(dye) / (2 * cells)).rgb;
  velocity.y += lift * max(color.r, max(color.g, color.b));

  velocity = clamp(kept * velocity, -speed_limit, speed_limit) * sign(imageLoad(faces, cell).xz);
  imageStore(next_velocities, cell, vec4(velocity, 0.0, 0.0));
}
