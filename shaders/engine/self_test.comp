// For `fieldcast doctor`: each group sums the squares of its invocations' numbers, each by way of
// another invocation.
layout(local_size_x = 1024) in;

layout(std430, binding = 0) buffer Sums {
  uint sums[];
};

shared uint squares[1024];

void main() {
  squares[gl_LocalInvocationID.x] = gl_GlobalInvocationID.x * gl_GlobalInvocationID.x;
  memoryBarrierShared();
  barrier();
  atomicAdd(sums[gl_WorkGroupID.x], squares[1023u - gl_LocalInvocationID.x]);
}
