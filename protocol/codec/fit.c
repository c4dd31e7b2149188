#include "protocol/codec/fit.h"

#include "protocol/codec/vectors.h"
#include "protocol/support/cholesky.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

enum { UNKNOWN_LIMIT = STENCIL_TAPS - 1 };

typedef float column[PROBE_LIMIT];

struct fit {
  struct probes probes;
  float blend[BLEND_TERMS], stencil[STENCIL_TAPS];
  column terms[BLEND_TERMS]; // what the blend weighs, with that stencil
  column weights;
};

INLINED void find_terms(struct fit *fit) {
  const struct probes *probes = &fit->probes;
  memset(fit->terms, 0, sizeof fit->terms);
  memcpy(fit->terms[OWN_TREND], probes->own.trend, (size_t)probes->count * sizeof(float));
  for (int k = 0; k < probes->taps; k++) {
    float tap = fit->stencil[k];
    for (int i = 0; i < probes->count; i++) {
      fit->terms[NEAR_CHANGE][i] += tap * probes->near[k].change[i];
      fit->terms[NEAR_TREND][i] += tap * probes->near[k].trend[i];
      fit->terms[NEAR_EXCESS][i] += tap * probes->near[k].last[i];
    }
  }
}

// Roughly the bits that `blend` leaves. It also weights each probe for the next round, so that the
// few that no predictor can foresee, such as a touch, do not spoil it for the rest.
INLINED float weigh(struct fit *fit, const float *restrict blend) {
  uint32_t cost = 0;
  for (int i = 0; i < fit->probes.count; i++) {
    float miss = fit->probes.own.change[i];
    for (int term = 0; term < BLEND_TERMS; term++)
      miss -= blend[term] * fit->terms[term][i];
    float spread = 1 + fabsf(miss);
    uint32_t exponent_and_mantissa; // a float's bits grow with its logarithm
    memcpy(&exponent_and_mantissa, &spread, sizeof spread);
    cost += (exponent_and_mantissa - 0x3f800000) / PROBE_LIMIT;
    fit->weights[i] = 1 / (4 + miss * miss);
  }
  return (float)cost;
}

INLINED double weighted_product(const struct fit *fit, const float *a, const float *b) {
  double lanes[PROBE_LANES] = {0}, sum = 0;
  for (int i = 0; i < fit->probes.count; i += PROBE_LANES)
    for (int lane = 0; lane < PROBE_LANES; lane++)
      lanes[lane] += (double)fit->weights[i + lane] * a[i + lane] * b[i + lane];
  for (int lane = 0; lane < PROBE_LANES; lane++)
    sum += lanes[lane];
  return sum;
}

// Leans towards the values that `unknowns` has, which settles those that the probes leave open.
INLINED void solve(const struct fit *fit, column *terms, int count, const float *target,
                   float *unknowns) {
  double matrix[UNKNOWN_LIMIT * UNKNOWN_LIMIT], values[UNKNOWN_LIMIT];
  for (int i = 0; i < count; i++) {
    for (int j = 0; j <= i; j++)
      matrix[i * count + j] = weighted_product(fit, terms[i], terms[j]) + 0.1 * (i == j);
    values[i] = weighted_product(fit, terms[i], target) + 0.1 * unknowns[i];
  }
  cholesky_solve(matrix, values, count);
  for (int i = 0; i < count; i++)
    unknowns[i] = (float)(round(fmin(fmax(values[i], -8), 8) * 256) / 256);
}

// The first tap takes up what the others leave of 1.
INLINED void fit_stencil(struct fit *fit) {
  const struct probes *probes = &fit->probes;
  const float *blend = fit->blend;
  column offers[STENCIL_TAPS], target;
  for (int k = 0; k < STENCIL_TAPS; k++)
    for (int i = 0; i < probes->count; i++)
      offers[k][i] = blend[NEAR_CHANGE] * probes->near[k].change[i] +
                     blend[NEAR_TREND] * probes->near[k].trend[i] +
                     blend[NEAR_EXCESS] * probes->near[k].last[i] - (k ? offers[0][i] : 0);
  for (int i = 0; i < probes->count; i++)
    target[i] = probes->own.change[i] - blend[OWN_TREND] * probes->own.trend[i] - offers[0][i];
  solve(fit, offers + 1, UNKNOWN_LIMIT, target, fit->stencil + 1);
  fit->stencil[0] = 1;
  for (int k = 1; k < STENCIL_TAPS; k++)
    fit->stencil[0] -= fit->stencil[k];
  find_terms(fit);
}

static void store(const struct fit *fit, struct predictor *predictor) {
  for (int i = 0; i < BLEND_TERMS; i++)
    predictor->blend[i] = (int16_t)(fit->blend[i] * 256);
  for (int k = 0; fit->probes.taps == STENCIL_TAPS && k < STENCIL_TAPS; k++)
    predictor->stencil[k] = (int16_t)(fit->stencil[k] * 256);
}

// Starts from the best of the classic predictors, and keeps the fitted one only if it is better.
INLINED void improve(struct fit *fit, struct predictor *predictor) {
  static const float classics[][BLEND_TERMS] = {
      {0, 1, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 1}, {0, 0, 0, 0}};
  float least = INFINITY;
  find_terms(fit);
  for (size_t i = 0; i < COUNT_OF(classics); i++) {
    float cost =
        fit->probes.taps || classics[i][NEAR_CHANGE] == 0 ? weigh(fit, classics[i]) : INFINITY;
    if (cost < least)
      memcpy(fit->blend, classics[i], sizeof fit->blend);
    least = fminf(least, cost);
  }
  store(fit, predictor);
  weigh(fit, fit->blend);
  for (int round = 0; round < 2; round++) {
    if (fit->probes.taps == STENCIL_TAPS)
      fit_stencil(fit);
    solve(fit, fit->terms, BLEND_TERMS, fit->probes.own.change, fit->blend);
    float cost = weigh(fit, fit->blend);
    if (cost < 0.98f * least)
      store(fit, predictor);
    least = fminf(least, cost / 0.98f);
  }
}

FOR_AVX2 void improve_with_avx2(struct fit *fit, struct predictor *predictor) {
  improve(fit, predictor);
}

struct predictor predictor_fit(const struct section_input *input) {
  const struct channel_format *format = input->format;
  struct predictor predictor = {.history = input->before ? 2 : input->last ? 1 : 0};
  predictor.neighbours = format->rows    ? NEIGHBOURS_STENCIL
                         : format->guide ? NEIGHBOURS_GUIDE
                         : input->last   ? NEIGHBOURS_NONE
                                         : NEIGHBOURS_PREVIOUS;
  if (predictor.neighbours == NEIGHBOURS_PREVIOUS || !input->item_count)
    return predictor;

  struct fit fit;
  probes_take(&fit.probes, input);
  memcpy(fit.stencil, (float[STENCIL_TAPS]){1, 1, -1}, sizeof fit.stencil);
  if (vectors_have_avx2())
    improve_with_avx2(&fit, &predictor);
  else
    improve(&fit, &predictor);
  return predictor;
}
