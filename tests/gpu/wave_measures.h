// Measures of the waves of a simulation named "w".
#pragma once

#include "tests/support/scenes.h"

// Fails the test if any height is not finite.
float largest_height(struct scene *scene);

// The same among the points within `reach` of `centre`.
float largest_height_near(struct scene *scene, const vec3 centre, float reach);

// For each point, when its height peaks, between ticks by a parabola. The caller frees them.
double *peak_times(struct scene *scene, uint32_t count, int ticks);

// Of a pulse on a unit sphere whose waves go at 0.8 m/s.
struct crossing {
  double spread; // of its arrival two radians away, over the mean
  double speed;  // between one radian and two
  double mean_speed;
};

struct crossing cross_sphere(struct scene *scene, vec3 source, double radius);
