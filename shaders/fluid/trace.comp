// For each corner of the cells: how far back its fluid was a step ago, in cells, and the curl there.
#include "fluid/grid.glsl"

layout(rg32f, binding = 0) readonly uniform image2D velocities;
layout(rgba32f, binding = 1) writeonly uniform image2D paths;

uniform vec2 spacing;
uniform float seconds;

// Below and above the corner for u, and to its left and right for v.
vec4 faces_at(ivec2 corner) {
  ivec4 x = columns_within(corner.xxxx + ivec4(-1, 0, 0, 0), cells.x - 1);
  int own = wraps ? x.y : corner.x;
  return vec4(imageLoad(velocities, ivec2(own, max(corner.y - 1, 0))).x,
              imageLoad(velocities, ivec2(own, min(corner.y, cells.y - 1))).x,
              imageLoad(velocities, ivec2(x.x, corner.y)).y, imageLoad(velocities, ivec2(x.y, corner.y)).y);
}

// One component, at a place among its own faces.
float component_at(vec2 place, int axis) {
  ivec2 last = cells - ivec2(axis, 1 - axis);
  float width = float(cells.x);
  place.x = wraps ? place.x - width * floor(place.x / width) : place.x;
  place = clamp(place, vec2(0.0), vec2(wraps ? cells.x : last.x, last.y));
  ivec2 corner = ivec2(place), x = columns_within(corner.xxxx + ivec4(0, 1, 0, 0), last.x).xy;
  int above = min(corner.y + 1, last.y);
  vec2 t = place - vec2(corner);
  return mix(mix(imageLoad(velocities, ivec2(x.x, corner.y))[axis], imageLoad(velocities, ivec2(x.y, corner.y))[axis], t.x),
             mix(imageLoad(velocities, ivec2(x.x, above))[axis], imageLoad(velocities, ivec2(x.y, above))[axis], t.x), t.y);
}

void main() {
  ivec2 corner = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThan(corner, cells))) return;
  vec4 faces = faces_at(corner);
  vec2 middle = vec2(wraps && corner.x == cells.x ? 0 : corner.x, corner.y) -
                0.25 * seconds * (faces.xz + faces.yw) / spacing;
  vec2 velocity = vec2(component_at(middle - vec2(0.0, 0.5), 0), component_at(middle - vec2(0.5, 0.0), 1));
  float curl = (faces.w - faces.z) / spacing.x - (faces.y - faces.x) / spacing.y;
  imageStore(paths, corner, vec4(seconds * velocity / spacing, curl, 0.0));
}
