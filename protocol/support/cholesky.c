#include "protocol/support/cholesky.h"

#include <math.h>

void cholesky_solve(double *matrix, double *values, int count) {
  // The diagonal ends up holding reciprocals, with 0 for the unknowns that are left out.
  for (int i = 0; i < count; i++) {
    double *row = matrix + i * count;
    for (int j = 0; j <= i; j++) {
      const double *earlier = matrix + j * count;
      double sum = row[j];
      for (int k = 0; k < j; k++)
        sum -= row[k] * earlier[k];
      row[j] = j < i ? sum * earlier[j] : sum > 1e-10 * row[j] ? 1 / sqrt(sum) : 0;
    }
    for (int k = 0; k < i; k++)
      values[i] -= row[k] * values[k];
    values[i] *= row[i];
  }
  for (int i = count - 1; i >= 0; i--) {
    for (int k = i + 1; k < count; k++)
      values[i] -= matrix[k * count + i] * values[k];
    values[i] *= matrix[i * count + i];
  }
}
