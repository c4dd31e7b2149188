// Turns the deposits into the field, and clears them.
layout(local_size_x = 8, local_size_y = 8) in;
layout(r32ui, binding = 0) uniform uimage3D deposits;
layout(r32f, binding = 3) writeonly uniform image3D field;

uniform float unit;

void main() {
  ivec3 at = ivec3(gl_GlobalInvocationID);
  if (any(greaterThanEqual(at, imageSize(field)))) return;
  imageStore(field, at, vec4(float(imageLoad(deposits, at).x) * unit));
  imageStore(deposits, at, uvec4(0u));
}
