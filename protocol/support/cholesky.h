#pragma once

// Solves a small symmetric, positive semi-definite system in place: `values` goes from the right
// side to the solution. Only the lower triangle of the `count` × `count` matrix is used, and it is
// overwritten. An unknown that adds nothing to those before it comes out as 0.
void cholesky_solve(double *matrix, double *values, int count);
