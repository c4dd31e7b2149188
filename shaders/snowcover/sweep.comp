// Marks with 1 the points that the brush cannot reach. Twelve triangles meet at a point, three in
// each cell beside it. The brush touches the point, so what it can cut is their far sides.
#include "snowcover/field.glsl"

layout(local_size_x = 32, local_size_y = 4) in;
layout(r32f, binding = 1) writeonly uniform image2D sheltered;

uniform float brush;

// The sphere passes through the origin, so p is inside it if |p|² < 2 p·centre.
bool cuts(vec3 centre, vec3 from, vec3 to) {
  vec3 along = to - from;
  vec3 nearest = from + along * clamp(dot(centre - from, along) / dot(along, along), 0.0, 1.0);
  return dot(nearest, nearest - 2.0 * centre) < 0.0;
}

bool cuts_cell(vec3 centre, ivec2 point, float height, ivec2 way, float beside, float beyond) {
  vec2 offset = vec2(way) * cell;
  vec3 a = vec3(offset.x, 0.0, beside - height), b = vec3(0.0, offset.y, beyond - height);
  vec3 corner = vec3(offset, field_at(point + way) - height);
  bool exists = point + way == clamp(point + way, ivec2(0), size - 1);
  return all(bvec2(exists, any(bvec3(cuts(centre, a, corner), cuts(centre, corner, b), cuts(centre, a, b)))));
}

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(point, size))) return;
  float height = field_at(point);
  float west = field_at(point - ivec2(1, 0)), east = field_at(point + ivec2(1, 0));
  float north = field_at(point - ivec2(0, 1)), south = field_at(point + ivec2(0, 1));
  vec3 centre = brush * normalize(vec3(-slope_between(point, west, east, north, south), 1.0));
  bvec4 cut = bvec4(cuts_cell(centre, point, height, ivec2(-1, -1), west, north),
                    cuts_cell(centre, point, height, ivec2(1, -1), east, north),
                    cuts_cell(centre, point, height, ivec2(-1, 1), west, south),
                    cuts_cell(centre, point, height, ivec2(1, 1), east, south));
  imageStore(sheltered, point, vec4(any(cut)));
}
