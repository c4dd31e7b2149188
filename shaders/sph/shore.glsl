// The columns of a sheet that runs round the room. Column i stands i / columns_a_metre along it.
layout(rgba32f, binding = 3) uniform image2D shore; // level, its rise above rest, and push along the wall
uniform int columns;
uniform float columns_a_metre;

// For an index no more than once round below 0.
int column_at(int index) {
  return (index + columns) % columns;
}

vec4 shore_at(float along) {
  float at = clamp(along * columns_a_metre, 0.0, float(columns) - 0.001);
  int left = int(at), right = left + 1 < columns ? left + 1 : 0;
  return mix(imageLoad(shore, ivec2(left, 0)), imageLoad(shore, ivec2(right, 0)), at - float(left));
}

// A finger that is clear of the liquid pours, and one in it pushes.
bool is_in_the_air(vec4 pointer) {
  return pointer.y > shore_at(pointer.x).x + 0.2 * pointer.w;
}
