// Takes each texel's place and normal from its object's space into the room.
layout(local_size_x = 16, local_size_y = 8) in;

layout(binding = 0, rgba32f) uniform readonly image2D own_points; // w is 1 + the object, or 0
layout(binding = 1, rgba16f) uniform readonly image2D own_normals;
layout(binding = 2, rgba32f) uniform writeonly image2D points;
layout(binding = 3, rgba16f) uniform writeonly image2D normals;
layout(std430, binding = 0) readonly buffer Poses {
  mat4 poses[];
};

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, imageSize(points)))) return;
  vec4 point = imageLoad(own_points, texel);
  mat4 pose = point.w > 0.0 ? poses[int(point.w) - 1] : mat4(0.0);
  imageStore(points, texel, pose * vec4(point.xyz, 1.0));
  imageStore(normals, texel, pose * vec4(imageLoad(own_normals, texel).xyz, 0.0));
}
