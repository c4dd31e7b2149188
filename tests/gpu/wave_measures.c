#include "tests/gpu/wave_measures.h"

#include <stdio.h>

float largest_height(struct scene *scene) {
  return largest_height_near(scene, (vec3){0}, INFINITY);
}

float largest_height_near(struct scene *scene, const vec3 centre, float reach) {
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL), largest = -1;
  for (uint32_t i = 0; i < count; i++) {
    require(isfinite(heights[i]), "height %u is not finite", i);
    if (glm_vec3_distance(points[i], (float *)centre) <= reach)
      largest = fmaxf(largest, fabsf(heights[i]));
  }
  require(largest >= 0, "there is no point there");
  free(points);
  free(heights);
  return largest;
}

double *peak_times(struct scene *scene, uint32_t count, int ticks) {
  double *times = allocate(count, sizeof *times);
  float *peaks = allocate(count, sizeof *peaks), *before = allocate(count, sizeof *before),
        *last = allocate(count, sizeof *last);
  for (int tick = 1; tick <= ticks; tick++) {
    test_steps(scene, 1);
    float *now = test_channel(scene, "w.height", NULL);
    for (uint32_t i = 0; i < count; i++) {
      if (last[i] > peaks[i] && last[i] >= now[i]) {
        peaks[i] = last[i];
        times[i] =
            (tick - 1 + (before[i] - now[i]) / (2 * (before[i] - 2 * last[i] + now[i]))) / 60.0;
      }
    }
    free(before);
    before = last;
    last = now;
  }
  free(peaks);
  free(before);
  free(last);
  return times;
}

struct crossing cross_sphere(struct scene *scene, vec3 source, double radius) {
  uint32_t count, rings[2] = {0};
  vec3 *points = test_static(scene, "w.points", &count);
  scene_reset(scene);
  glm_vec3_normalize(source);
  test_touch(scene,
             JSON({"type": "impulse", "point": [%f, %f, %f], "radius": %f, "strength": 0.01}),
                   source[0], source[1], source[2], radius);
  double *times = peak_times(scene, count, 190), earliest = INFINITY, latest = 0, means[2] = {0};
  for (uint32_t i = 0; i < count; i++) {
    glm_vec3_normalize(points[i]);
    double angle = acosf(glm_clamp(glm_vec3_dot(points[i], source), -1, 1)), radians = round(angle);
    if (fabs(angle - radians) > 0.02 || radians < 1 || radians > 2)
      continue;
    double time = times[i] - (angle - radians) / 0.8;
    means[(int)radians - 1] += time;
    rings[(int)radians - 1]++;
    earliest = radians == 2 ? fmin(earliest, time) : earliest;
    latest = radians == 2 ? fmax(latest, time) : latest;
  }
  assert_true(rings[1] > 150);
  double at_one = means[0] / rings[0], at_two = means[1] / rings[1];
  struct crossing crossing = {(latest - earliest) / at_two, 1 / (at_two - at_one), 2 / at_two};
  printf("arrival varies by %.3f%%; speed %.4f of 0.8\n", 100 * crossing.spread, crossing.speed);
  free(times);
  free(points);
  return crossing;
}
