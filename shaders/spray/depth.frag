// 1 / z, of which blending keeps the greatest. It is as exact far away as close by, and linear
// across a plane.
layout(location = 0) out float closeness;

void main() {
  closeness = gl_FragCoord.w;
}
