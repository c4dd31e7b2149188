// The cover on a smaller grid with the same corners, for the pages.
layout(local_size_x = 32, local_size_y = 4) in;
layout(std430, binding = 0) readonly buffer Cover { float cover[]; };
layout(std430, binding = 1) writeonly buffer Shown { float shown[]; };

uniform ivec2 size, shown_size;

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(point, shown_size))) return;
  vec2 place = vec2(point * (size - 1)) / vec2(shown_size - 1);
  ivec2 corner = min(ivec2(place), size - 2);
  vec2 share = place - vec2(corner);
  int upper = corner.y * size.x + corner.x, lower = upper + size.x;
  shown[point.y * shown_size.x + point.x] = mix(mix(cover[upper], cover[upper + 1], share.x),
                                                mix(cover[lower], cover[lower + 1], share.x), share.y);
}
