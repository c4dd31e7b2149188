#include "protocol/surface/bricks.h"

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#endif

// A row of a brick.
typedef float reals __attribute__((vector_size(16)));
typedef uint32_t words __attribute__((vector_size(16)));
typedef int32_t integers __attribute__((vector_size(16)));

enum { CORE_SPHERE = 1, CORE_BOX, CORE_TORUS };

// In blends, as in cull.comp.
#define REACH 8.0f
#define LOG_2 0.69314718f

static reals all(float value) {
  return (reals){value, value, value, value};
}

static reals either(integers mask, reals set, reals clear) {
  return (reals)((mask & (integers)set) | (~mask & (integers)clear));
}

static reals smaller(reals a, reals b) {
  return either(a < b, a, b);
}

static reals larger(reals a, reals b) {
  return either(a > b, a, b);
}

static reals size_of(reals a) {
  return (reals)((integers)a & INT32_MAX);
}

static reals root(reals a) {
#ifdef __wasm_simd128__
  return (reals)wasm_f32x4_sqrt((v128_t)a);
#else
  return (reals){__builtin_sqrtf(a[0]), __builtin_sqrtf(a[1]), __builtin_sqrtf(a[2]),
                 __builtin_sqrtf(a[3])};
#endif
}

// 2 to the power of -a, for a from 0 to 60. Adding 1.5 · 2²³ leaves the whole part in the low bits.
static reals halved(reals a) {
  reals shifted = 0x1.8p23f - a, x = ((0x1.8p23f - shifted) - a) * LOG_2;
  reals series =
      1 +
      x * (1 + x * (1 / 2.f + x * (1 / 6.f + x * (1 / 24.f + x * (1 / 120.f + x * (1 / 720.f))))));
  return (reals)((words)series + ((words)shifted << 23));
}

// For a from 1 up.
static reals logarithm(reals a) {
  integers exponent = (integers)((words)a - 0x3f3504f3) >> 23; // leaves from √½ to √2
  reals rest = (reals)((words)a - ((words)exponent << 23)), x = (rest - 1) / (rest + 1),
        square = x * x;
  return __builtin_convertvector(exponent, reals) * LOG_2 +
         2 * x * (1 + square * (1 / 3.f + square * (1 / 5.f + square * (1 / 7.f))));
}

static reals core_distance(const struct shapes *shapes, reals x, reals y, reals z) {
  float radius = shapes->core_radius;
  if (shapes->core == CORE_SPHERE)
    return root(x * x + y * y + z * z) - radius;
  if (shapes->core == CORE_TORUS) {
    reals out = root(x * x + z * z) - 0.72f * radius;
    return root(out * out + y * y) - 0.28f * radius;
  }
  if (shapes->core != CORE_BOX)
    return all(1e6f);
  reals beyond[3] = {size_of(x), size_of(y), size_of(z)}, square = {0};
  for (int k = 0; k < 3; k++) {
    beyond[k] -= 0.8f * radius;
    square += larger(beyond[k], all(0)) * larger(beyond[k], all(0));
  }
  return root(square) + smaller(larger(beyond[0], larger(beyond[1], beyond[2])), all(0)) -
         0.2f * radius;
}

static float place_of(const struct lattice *lattice, int axis, float sample) {
  return lattice->spacing * (sample - 0.5f * (float)(lattice->samples[axis] - 1));
}

// Returns how many matter.
static uint32_t find_near_balls(const struct surface *surface, const int32_t first[3],
                                reals *near) {
  const struct shapes *shapes = surface->shapes;
  float spacing = surface->lattice.spacing;
  float reach = shapes->threshold + 2 * spacing + REACH * shapes->blend;
  reals middle = {0};
  for (int axis = 0; axis < 3; axis++)
    middle[axis] = place_of(&surface->lattice, axis, (float)first[axis] + 1.5f);
  uint32_t count = 0;
  for (uint32_t i = 0; i < surface->ball_count; i++) {
    __builtin_memcpy(&near[count], shapes->balls[i], sizeof *near);
    reals gap = larger(size_of(near[count] - middle) - 1.5f * spacing, all(0));
    float farthest = reach + shapes->balls[i][3];
    gap *= gap;
    count += (farthest > 0) & (gap[0] + gap[1] + gap[2] < farthest * farthest);
  }
  return count;
}

void brick_fill(struct brick *brick, const struct surface *surface, const int32_t first[3]) {
  const struct lattice *lattice = &surface->lattice;
  reals balls[SURFACE_BALL_LIMIT], distances[SURFACE_BALL_LIMIT + 1], x = {0};
  uint32_t count = find_near_balls(surface, first, balls);
  float blend = surface->shapes->blend, halvings = 1 / (blend * LOG_2);
  for (int k = 0; k < BRICK_SIDE; k++)
    x[k] = place_of(lattice, 0, (float)(first[0] + k));
  for (int slice = 0; slice < BRICK_SIDE; slice++) {
    for (int row = 0; row < BRICK_SIDE; row++) {
      reals y = all(place_of(lattice, 1, (float)(first[1] + row)));
      reals z = all(place_of(lattice, 2, (float)(first[2] + slice)));
      reals nearest = distances[count] = core_distance(surface->shapes, x, y, z), sum = {0};
      for (uint32_t i = 0; i < count; i++) {
        reals dx = x - balls[i][0], dy = y - balls[i][1], dz = z - balls[i][2];
        distances[i] = root(dx * dx + dy * dy + dz * dz) - balls[i][3];
        nearest = smaller(distances[i], nearest);
      }
      for (uint32_t i = 0; i <= count; i++)
        sum += halved(smaller((distances[i] - nearest) * halvings, all(60)));
      reals values = nearest - blend * logarithm(sum);
      __builtin_memcpy(brick->values[slice][row], &values, sizeof values);
    }
  }
}
