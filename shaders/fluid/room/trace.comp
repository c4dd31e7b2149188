// For each cell: how far back its fluid was a step ago, in cells, and the next step's first pushes,
// from vorticity confinement and the dye's lift.
#include "fluid/room/chart.glsl"

layout(rg32f, binding = 3) writeonly uniform image2D paths;
layout(rgba32f, binding = 4) readonly uniform image2D dye;
layout(binding = 0) uniform sampler2D smooth_flow;

uniform float seconds, longest_path, confinement, lift;
uniform vec3 to_dye; // the dye's texel at the first corner, and its texels along a cell

float stream_at(vec2 place) {
  return textureLod(smooth_flow, (place + 0.5) / vec2(cells), 0.0).x;
}

// From the stream function to the left and right, below and above.
vec2 path_from(vec4 streams, float density) {
  vec2 path = 0.5 * seconds * density * vec2(streams.w - streams.z, streams.x - streams.y);
  return path * min(longest_path / max(length(path), 1e-9), 1.0);
}

// The part across a side of the unit vector towards stronger curl, times the curl.
float swirl(vec2 ends, vec2 before, vec2 after) {
  vec2 slope = vec2(abs(ends.y) - abs(ends.x), 0.25 * sum_of(vec4(abs(after), -abs(before))));
  return 0.5 * (ends.x + ends.y) * slope.x / (length(slope) + 1e-6);
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  float density = traits_of(cell).density;
  ivec4 near = around(cell, cells - 1);
  vec2 left = imageLoad(flow, ivec2(near.x, cell.y)).xy, right = imageLoad(flow, ivec2(near.y, cell.y)).xy;
  vec2 below = imageLoad(flow, ivec2(cell.x, near.z)).xy, above = imageLoad(flow, ivec2(cell.x, near.w)).xy;
  vec2 middle = vec2(cell) - 0.5 * path_from(vec4(left.x, right.x, below.x, above.x), density);
  vec4 streams = vec4(stream_at(middle - vec2(1.0, 0.0)), stream_at(middle + vec2(1.0, 0.0)),
                      stream_at(middle - vec2(0.0, 1.0)), stream_at(middle + vec2(0.0, 1.0)));
  imageStore(paths, cell, vec4(path_from(streams, density), 0.0, 0.0));

  float own = imageLoad(flow, cell).y, below_left = imageLoad(flow, near.xz).y;
  vec2 push = confinement * vec2(
      swirl(vec2(below.y, own), vec2(below_left, left.y), vec2(imageLoad(flow, near.yz).y, right.y)),
      -swirl(vec2(left.y, own), vec2(below_left, below.y), vec2(imageLoad(flow, near.xw).y, above.y)));
  if (lift != 0.0) {
    vec2 rises = vec2(corner_at(cell + ivec2(1, 0)).y, corner_at(cell + ivec2(0, 1)).y) - corner_at(cell).y;
    for (int axis = 0; axis < 2; axis++) {
      vec2 place = to_dye.xy + to_dye.z * (vec2(cell) + 0.5 * vec2(1 - axis, axis));
      vec3 color = imageLoad(dye, clamp(ivec2(place), ivec2(0), imageSize(dye) - 1)).rgb;
      push[axis] += lift * rises[axis] * max(color.r, max(color.g, color.b));
    }
  }
  imageStore(pushes, cell, vec4(push, 0.0, 0.0));
}
