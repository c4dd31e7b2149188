// For a user's shader over the points of meshes. As in sim/compute/points.c.
struct fc_Point {
  vec3 place;
  uint object;
  vec3 normal;
  vec2 uv;
};
struct fc_Link {
  uint neighbour;
  float weight;
};

layout(std430, binding = 0) readonly buffer fc_Starts { uint starts[]; };
layout(std430, binding = 1) readonly buffer fc_Links { fc_Link fc_links[]; };
layout(std430, binding = 2) readonly buffer fc_Points { fc_Point fc_points[]; };
layout(std430, binding = 6) buffer fc_Heights { float fc_heights[]; };
layout(std430, binding = 7) readonly buffer fc_Poses { mat4 fc_poses[]; };

vec3 fc_normal;
float fc_height;
uint fc_link;

vec3 fc_positionOf(int index) {
  fc_Point point = fc_points[clamp(index, 0, fc_count - 1)];
  return (fc_poses[point.object] * vec4(point.place, 1.0)).xyz;
}

// After the last it starts again, for another loop.
bool fc_nextNeighbour(out fc_Neighbour other) {
  bool more = fc_link < starts[fc_index + 1];
  fc_Link link = more ? fc_links[fc_link] : fc_Link(uint(fc_index), 0.0);
  fc_link = more ? fc_link + 1u : starts[fc_index];
  vec3 position = fc_positionOf(int(link.neighbour)), offset = position - fc_position;
  other = fc_Neighbour(int(link.neighbour), position, offset, vec3(0.0), fc_states[link.neighbour],
                       length(offset), link.weight);
  return more;
}

vec4 fc_laplacian() {
  vec4 sum = vec4(0.0), own = fc_states[fc_index];
  for (uint i = starts[fc_index]; i < starts[fc_index + 1]; i++)
    sum += fc_links[i].weight * (fc_states[fc_links[i].neighbour] - own);
  return sum;
}

void fc_load(uint slot) {
  fc_index = int(slot);
  fc_position = fc_positionOf(fc_index);
  fc_normal = mat3(fc_poses[fc_points[slot].object]) * fc_points[slot].normal;
  fc_uv = fc_points[slot].uv;
  fc_height = fc_heights[slot];
  fc_link = starts[slot];
}

void fc_store() {
  fc_heights[fc_index] = fc_height;
}
