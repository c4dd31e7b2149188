#include "sim/spray/built_in_stencils.h"

#include "protocol/support/memory.h"

#include <cglm/cglm.h>

static float disc(float x, float y, float centre_x, float centre_y, float radius) {
  return hypotf(x - centre_x, y - centre_y) - radius;
}

// A line with round ends: two points and a radius.
static float rod(float x, float y, const float shape[5]) {
  float dx = shape[2] - shape[0], dy = shape[3] - shape[1];
  float along = glm_clamp_zo(((x - shape[0]) * dx + (y - shape[1]) * dy) / (dx * dx + dy * dy));
  return disc(x, y, shape[0] + along * dx, shape[1] + along * dy, shape[4]);
}

// Turns and mirrors a point into the half sector just right of straight up.
static void fold(float *x, float *y, int sectors) {
  float radius = hypotf(*x, *y), angle = remainderf(atan2f(*x, *y), 2 * GLM_PIf / (float)sectors);
  *x = radius * fabsf(sinf(angle));
  *y = radius * cosf(angle);
}

static float star(float x, float y) {
  fold(&x, &y, 5);
  return 0.93f * x + 0.37f * (y - 0.92f);
}

static float heart(float x, float y) {
  x = fabsf(x);
  float up = 0.7071f * (x + y + 0.84f), out = 0.7071f * (x - y - 0.84f);
  return fminf(disc(up, out, 0.96f, -0.48f, 0.48f), fmaxf(out, up - 0.96f));
}

static float ring(float x, float y) {
  return fabsf(disc(x, y, 0, 0, 0.74f)) - 0.13f;
}

static float moon(float x, float y) {
  return fmaxf(disc(x, y, 0, 0, 0.86f), -disc(x, y, 0.36f, 0.2f, 0.7f));
}

static float flower(float x, float y) {
  fold(&x, &y, 8);
  float petal = fmaxf(disc(x, y, -0.26f, 0.58f, 0.43f), 0.27f - hypotf(x, y));
  return fminf(petal, disc(x, y, 0, 0, 0.17f));
}

static float snowflake(float x, float y) {
  static const float rods[][5] = {
      {0, 0, 0, 0.84f, 0.055f}, {0, 0.34f, 0.17f, 0.47f, 0.045f}, {0, 0.58f, 0.16f, 0.72f, 0.045f}};
  fold(&x, &y, 6);
  return fminf(rod(x, y, rods[0]), fminf(rod(x, y, rods[1]), rod(x, y, rods[2])));
}

static float hand(float x, float y) {
  static const float rods[][5] = {
      {0.04f, -0.46f, 0.04f, -0.26f, 0.35f}, {-0.16f, -0.5f, -0.64f, -0.1f, 0.1f},
      {-0.19f, -0.1f, -0.34f, 0.6f, 0.092f}, {-0.02f, -0.1f, -0.02f, 0.76f, 0.095f},
      {0.14f, -0.1f, 0.28f, 0.66f, 0.09f},   {0.28f, -0.2f, 0.55f, 0.38f, 0.08f}};
  float nearest = INFINITY;
  for (size_t i = 0; i < COUNT_OF(rods); i++)
    nearest = fminf(nearest, rod(x, y, rods[i]));
  return nearest;
}

static float dots(float x, float y) {
  float inner_x = x, inner_y = y;
  fold(&inner_x, &inner_y, 6);
  fold(&x, &y, 12);
  return fminf(disc(x, y, 0, 0, 0.2f),
               fminf(disc(inner_x, inner_y, 0, 0.45f, 0.14f), disc(x, y, 0, 0.79f, 0.095f)));
}

const struct built_in_stencil built_in_stencils[] = {
    {"star", star}, {"heart", heart},   {"ring", ring},
    {"moon", moon}, {"flower", flower}, {"snowflake", snowflake},
    {"hand", hand}, {"dots", dots},     {0},
};
