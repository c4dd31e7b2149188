#pragma once

#include <math.h>

#define RADIANS (M_PI / 180)

// Anticlockwise, as seen from the axis's positive end.
static inline void turn_about(double point[3], int axis, double degrees) {
  double *a = &point[(axis + 1) % 3], *b = &point[(axis + 2) % 3];
  double cosine = cos(degrees * RADIANS), sine = sin(degrees * RADIANS), old = *a;
  *a = cosine * old - sine * *b;
  *b = sine * old + cosine * *b;
}
