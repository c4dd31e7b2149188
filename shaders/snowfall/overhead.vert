// The scenery from above, sheared along a slant. Depth stands for height alone.
layout(location = 0) in vec3 position;
flat out uint triangle; // in a draw without indices

uniform vec3 corner;
uniform vec2 extent, slant;
uniform vec2 heights; // at depths 0 and 1

void main() {
  vec3 offset = position - corner;
  vec2 place = (offset.xz - slant * offset.y) / extent;
  float depth = (position.y - heights.x) / (heights.y - heights.x);
  triangle = uint(gl_VertexID) / 3u;
  gl_Position = vec4(2.0 * vec3(place, depth) - 1.0, 1.0);
}
