// Each column's level, and what pushes it along its wall: the pool, the rocking and a tilted gravity.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "sph/shore.glsl"

struct Post {
  vec2 onward; // the wall's direction
  uvec2 cells; // of the pool, in front of the wall and behind it
};

layout(std430, binding = 0) readonly buffer Tallies { uint tallies[]; };
layout(std430, binding = 1) readonly buffer Posts { Post posts[]; };
layout(rg32f, binding = 0) readonly uniform image2D pool;

uniform vec3 gravity;
uniform float particle_area, rest_level, swells, swing, rock, easing;

// The share of gravity with which the pool's slope acts on the sheet.
const float COUPLING = 0.6;

float level_of(int column) {
  float sum = 0.0;
  for (int k = -3; k <= 3; k++) sum += float(4 - abs(k)) * float(tallies[column_at(column + k)]);
  return sum / (16.0 * 256.0) * particle_area * columns_a_metre;
}

// The pool a little way out from the wall, over the pool at the wall, which is the sheet's own height.
float pool_over_sheet(int column) {
  uvec2 cells = posts[column_at(column)].cells;
  return imageLoad(pool, list_texel(cells.x)).x - imageLoad(pool, list_texel(cells.y)).x;
}

void main() {
  if (invocation() >= invocation_count) return;
  int column = int(invocation());
  float level = level_of(column), turn = 6.2831853 * float(column) / float(columns);
  // The sheet is drawn to where the pool stands higher, until the two are level.
  float slope = 0.5 * columns_a_metre * (pool_over_sheet(column + 1) - pool_over_sheet(column - 1));
  // One swell runs each way. Their lengths differ, so that no place is always still.
  float swell = 0.65 * sin(floor(swells) * turn - swing) + 0.35 * sin(floor(swells + 1.0) * turn + swing);
  float push = abs(gravity.y) * (COUPLING * slope + rock * swell) + dot(gravity.xz, posts[column].onward);
  // The particles' jitter is kept out of the pool.
  float rise = mix(imageLoad(shore, ivec2(column, 0)).y, level - rest_level, easing);
  imageStore(shore, ivec2(column, 0), vec4(level, rise, push, 0.0));
}
