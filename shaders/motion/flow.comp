// Lucas and Kanade's optical flow, from the coarsest level down, for each cell that has changed.
#define GROUP_SIZE 32
#include "lib/invocation.glsl"

layout(binding = 0) uniform sampler2D pair; // red is the earlier picture, and green the later
layout(std430, binding = 0) writeonly buffer Cells { float cells[]; };

uniform ivec2 cell_counts;
uniform int levels;
uniform float seconds;

const int REACH = 3, TURNS = 3;
const float NOISE = 0.02; // of full brightness

float change_at(vec2 values) {
  return max(abs(values.g - values.r) - NOISE, 0.0);
}

// Only what has changed counts, or a still background would hold back what moves before it.
float weight_at(vec2 values) {
  return min(change_at(values) / NOISE, 1.0);
}

// The earlier picture is looked up half the shift back and the later one half ahead, so that the
// two meet at the cell.
vec2 meet(vec2 at, vec2 shift, float level) {
  return vec2(textureLod(pair, at - 0.5 * shift, level).r, textureLod(pair, at + 0.5 * shift, level).g);
}

vec2 refine(vec2 middle, vec2 shift, int level) {
  vec2 texel = 1.0 / vec2(textureSize(pair, level));
  float lod = float(level);
  for (int turn = 0; turn < TURNS; turn++) {
    vec3 slopes = vec3(0); // xx, xy, yy
    vec2 pull = vec2(0);
    for (int y = -REACH; y <= REACH; y++) {
      for (int x = -REACH; x <= REACH; x++) {
        vec2 at = middle + vec2(x, y) * texel;
        vec2 high = meet(at + 0.5 * texel, shift, lod), low = meet(at - 0.5 * texel, shift, lod);
        vec2 right = meet(at + vec2(0.5, -0.5) * texel, shift, lod);
        vec2 left = meet(at - vec2(0.5, -0.5) * texel, shift, lod);
        vec2 across = high + right - low - left, down = high + left - low - right;
        vec2 slope = 0.25 * vec2(across.r + across.g, down.r + down.g);
        vec2 values = 0.25 * (high + low + right + left);
        vec2 weighted = weight_at(textureLod(pair, at, lod).rg) * slope;
        slopes += weighted.xxy * slope.xyy;
        pull += weighted * (values.r - values.g);
      }
    }
    // Along a straight edge nothing can be told, so there the coarser level's answer stays.
    slopes.xz += 0.05 * (slopes.x + slopes.z) + 1e-4;
    vec2 more = vec2(slopes.z * pull.x - slopes.y * pull.y, slopes.x * pull.y - slopes.y * pull.x) /
                (slopes.x * slopes.z - slopes.y * slopes.y);
    shift += clamp(more, -1.5, 1.5) * texel;
  }
  return shift;
}

// The share of the change that the shift accounts for, and a change of light does not.
float explained(vec2 middle, vec2 shift) {
  vec2 texel = 1.0 / vec2(textureSize(pair, 1)), light = vec2(1e-6);
  vec3 products = vec3(0); // of the earlier and the later value: ee, el, ll
  float after = 0.0;
  for (int y = -REACH; y <= REACH; y++) {
    for (int x = -REACH; x <= REACH; x++) {
      vec2 at = middle + vec2(x, y) * texel;
      vec2 still = textureLod(pair, at, 1.0).rg, moved = meet(at, shift, 1.0);
      light += still;
      products += weight_at(still) * still.rrg * still.rgg;
      after += weight_at(still) * (moved.g - moved.r) * (moved.g - moved.r);
    }
  }
  float gain = light.g / light.r;
  float before = min(dot(products, vec3(1, -2, 1)), dot(products, vec3(gain * gain, -2.0 * gain, 1)));
  return 1.0 - (after + 1e-5) / (max(before, 0.0) + 1e-5);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 size = textureSize(pair, 0), span = size / cell_counts;
  ivec2 corner = span * ivec2(int(i) % cell_counts.x, int(i) / cell_counts.x);
  vec3 sum = vec3(0);
  for (int y = 0; y < span.y; y++)
    for (int x = 0; x < span.x; x++)
      sum += change_at(texelFetch(pair, corner + ivec2(x, y), 0).rg) * vec3(x, y, 1);

  vec2 middle = (vec2(corner) + 0.5 + sum.xy / max(sum.z, 1e-6)) / vec2(size), shift = vec2(0);
  float amount = min(sum.z / float(span.x), 1.0);
  // Software renderers run both sides of a branch, but do leave a loop early.
  for (int level = amount > 0.02 ? levels - 1 : 0; level > 0; level--)
    shift = refine(middle, shift, level);
  amount *= smoothstep(0.5, 0.8, explained(middle, shift));

  cells[5u * i] = middle.x;
  cells[5u * i + 1u] = middle.y;
  cells[5u * i + 2u] = shift.x / seconds;
  cells[5u * i + 3u] = shift.y / seconds;
  cells[5u * i + 4u] = amount;
}
