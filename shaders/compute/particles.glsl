// For a user's shader over particles.
#include "particles/neighbours.glsl"

layout(std430, binding = 1) readonly buffer fc_Particles { Particle fc_particles[]; };
layout(std430, binding = 2) writeonly buffer fc_NextParticles { Particle fc_nextParticles[]; };

vec3 fc_velocity;

vec3 fc_positionOf(int index) { return fc_particles[clamp(index, 0, fc_count - 1)].position.xyz; }

void visit(ivec2 texel, float weight) {}

#if FC_SEARCHES
layout(rgba32f, binding = 0) readonly uniform image2D fc_places;
layout(rgba32f, binding = 1) readonly uniform image2D fc_motions;

// The search of particles/neighbours.glsl, turned inside out so that the user can write the loop.
uvec2 fc_spans[ROWS + 1];
vec3 fc_home;
uint fc_slot, fc_stride, fc_phase;
int fc_row;

void fc_restart() {
  fc_row = 0;
  fc_slot = fc_spans[0].x + fc_phase;
}

void fc_findSpans() {
  vec3 place = in_cells(fc_home);
  uint total = 0u;
  for (int row = 0; row < ROWS; row++) {
    fc_spans[row] = row_span(place, cell_at(place), row);
    total += fc_spans[row].y - fc_spans[row].x;
  }
  fc_spans[ROWS] = uvec2(0u);
  fc_stride = uint(max(ceil(float(total) / candidate_limit), 1.0));
  fc_phase = hash(uint(fc_index)) % fc_stride;
  fc_restart();
}

// After the last it starts again, for another loop.
bool fc_nextNeighbour(out fc_Neighbour other) {
  vec4 place = vec4(fc_home, fc_index);
  ivec2 texel = ivec2(0);
  bool found = false;
  while (!found && fc_row < ROWS) {
    uint end = fc_spans[fc_row].y;
    if (fc_slot >= end) {
      fc_slot += fc_spans[++fc_row].x - end;
    } else {
      texel = list_texel(fc_slot);
      place = imageLoad(fc_places, texel);
      fc_slot += fc_stride;
      found = int(place.w) != fc_index && distance(place.xyz, fc_home) < search_radius;
    }
  }
  if (!found) fc_restart();
  other = fc_Neighbour(int(place.w), place.xyz, place.xyz - fc_home, imageLoad(fc_motions, texel).xyz,
                       fc_stateOf(int(place.w)), distance(place.xyz, fc_home), float(fc_stride));
  return found;
}
#endif

// Those that search go in the grid's order, so that a group reads the same cells.
void fc_load(uint slot) {
#if FC_SEARCHES
  slot = uint(imageLoad(fc_places, list_texel(slot)).w);
#endif
  fc_index = int(slot);
  fc_position = fc_particles[slot].position.xyz;
  fc_velocity = fc_particles[slot].velocity.xyz;
  fc_uv = (fc_position.xy - fc_low.xy) / (fc_high.xy - fc_low.xy);
#if FC_SEARCHES
  fc_home = fc_position;
  fc_findSpans();
#endif
}

void fc_store() {
  fc_nextParticles[fc_index] = Particle(vec4(fc_position, 0.0), vec4(fc_velocity, 0.0));
}
