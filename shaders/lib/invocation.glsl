// For kernels with one invocation for each item. Start with:
//   uint i = invocation();
//   if (i >= invocation_count) return;
#ifndef INVOCATION_GLSL
#define INVOCATION_GLSL

#ifndef GROUP_SIZE
#define GROUP_SIZE 128
#endif

layout(local_size_x = GROUP_SIZE) in;

uniform uint invocation_count;

// Long runs are folded into rows, as a device may allow only 65,535 groups in a row.
uint group_index() {
  return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
}

uint invocation() {
  return group_index() * uint(GROUP_SIZE) + gl_LocalInvocationID.x;
}

#endif
