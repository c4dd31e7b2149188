// Stirs the fluid round a short stroke.
#include "fluid/room/brush.glsl"

// Along one side of a cell. `flowing` is the velocity along it so far, times its length.
float push_along(vec3 from, vec3 to, float flowing, vec3 wanted) {
  vec3 offset = from_stroke(0.5 * (from + to) - end);
  float jet = jets(vec2(dot(offset, across), dot(offset, cross(normal, across))));
  return exp(-0.5 * dot(offset, offset)) * (grip * (dot(wanted, to - from) - flowing) + jet * dot(offset, to - from));
}

void brush(ivec2 cell) {
  ivec4 near = around(cell, cells - 1);
  float stream = imageLoad(flow, cell).x;
  vec2 push = imageLoad(pushes, cell).xy;
  vec2 flowing = push + vec2(stream - imageLoad(flow, ivec2(cell.x, near.z)).x, imageLoad(flow, ivec2(near.x, cell.y)).x - stream);
  vec3 corner = corner_at(cell), own_normal = imageLoad(normals, cell).xyz;
  // The stroke's velocity bends with the surface.
  vec3 wanted = velocity - (normal + own_normal) * dot(velocity, own_normal) / max(1.0 + dot(normal, own_normal), 0.05);
  push += facing(own_normal) * vec2(push_along(corner, corner_at(cell + ivec2(1, 0)), flowing.x, wanted),
                                    push_along(corner, corner_at(cell + ivec2(0, 1)), flowing.y, wanted));
  imageStore(pushes, cell, vec4(push, 0.0, 0.0));
}

#ifdef BATCH
#include "fluid/batch.glsl"
#else
uniform ivec4 box; // first column and row, and how many

void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy);
  if (all(lessThan(index, box.zw))) brush(texel_in(box, index, cells.x));
}
#endif
