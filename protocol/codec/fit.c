#include "protocol/codec/fit.h"

#include "protocol/codec/predict.h"
#include "protocol/support/cholesky.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

enum { PROBE_LIMIT = 256, TRY_LIMIT = 1024, UNKNOWN_LIMIT = STENCIL_TAPS - 1 };

struct past {
  float change, trend, last;
};

// A sample and its neighbours, whose `last` is relative to its own. A guide's count as one.
struct probe {
  struct past own, near[STENCIL_TAPS];
  float weight;
};

struct fit {
  struct probe probes[PROBE_LIMIT];
  int count, taps;
  float blend[BLEND_TERMS], stencil[STENCIL_TAPS];
};

INLINED struct past past_at(const struct section_input *input, size_t index, uint32_t level) {
  bool bytes = input->format->type == SAMPLE_BYTE;
  uint32_t last = input->last ? sample_at(input->last, index, bytes) : 0;
  uint32_t before = input->before ? sample_at(input->before, index, bytes) : last;
  return (struct past){(float)(int32_t)(sample_at(input->now, index, bytes) - last),
                       (float)(int32_t)(last - before), (float)(int32_t)(last - level)};
}

// False where the stencil does not fit, and where nothing moves: any predictor is right there.
static bool take_probe(const struct section_input *input, uint64_t random, struct probe *probe) {
  const struct channel_format *format = input->format;
  struct tile tile = channel_tile(format, input->item_count,
                                  input->tiles[(random >> 8 & 0xffff) * input->tile_count >> 16]);
  uint32_t x = (uint32_t)((random >> 38) * tile.width >> 26),
           y = (uint32_t)((random >> 24 & 0x3fff) * tile.height >> 14);
  if (format->rows && !stencil_fits(x, y, tile.width))
    return false;
  ptrdiff_t right = format->components, down = right * format->columns;
  size_t index = (size_t)((tile.y + y) * down + (tile.x + x) * right) +
                 ((random & 0xff) * format->components >> 8);
  uint32_t level = input->last ? sample_at(input->last, index, format->type == SAMPLE_BYTE) : 0;
  *probe = (struct probe){past_at(input, index, level), .weight = 1};
  for (int k = 0; format->rows && k < STENCIL_TAPS; k++)
    probe->near[k] = past_at(
        input, index + (size_t)(stencil_offsets[k][0] * right + stencil_offsets[k][1] * down),
        level);
  for (uint32_t k = 0; k < format->guide_width; k++) {
    uint32_t word = format->guide[(size_t)x * format->guide_width + k];
    struct past past = past_at(input, index - guide_distance(word) * (size_t)right, level);
    float weight = (float)guide_weight(word) / 256;
    probe->near[0].change += weight * past.change;
    probe->near[0].trend += weight * past.trend;
    probe->near[0].last += weight * past.last;
  }
  return probe->own.change != 0 || probe->own.trend != 0 || probe->near[0].change != 0 ||
         probe->near[0].last != 0;
}

static void blend_terms(const struct fit *fit, const struct probe *probe,
                        float terms[BLEND_TERMS]) {
  terms[OWN_TREND] = probe->own.trend;
  terms[NEAR_CHANGE] = terms[NEAR_TREND] = terms[NEAR_EXCESS] = 0;
  for (int k = 0; k < fit->taps; k++) {
    terms[NEAR_CHANGE] += fit->stencil[k] * probe->near[k].change;
    terms[NEAR_TREND] += fit->stencil[k] * probe->near[k].trend;
    terms[NEAR_EXCESS] += fit->stencil[k] * probe->near[k].last;
  }
}

// Roughly the bits that `blend` leaves. It also weights each probe for the next round, so that the
// few that no predictor can foresee, such as a touch, do not spoil it for the rest.
static float weigh(struct fit *fit, const float blend[BLEND_TERMS]) {
  float cost = 0;
  for (struct probe *probe = fit->probes; probe < fit->probes + fit->count; probe++) {
    float terms[BLEND_TERMS], miss = probe->own.change;
    blend_terms(fit, probe, terms);
    for (int i = 0; i < BLEND_TERMS; i++)
      miss -= blend[i] * terms[i];
    float spread = 1 + fabsf(miss);
    uint32_t exponent_and_mantissa; // a float's bits grow with its logarithm
    memcpy(&exponent_and_mantissa, &spread, sizeof spread);
    cost += (float)(exponent_and_mantissa - 0x3f800000);
    probe->weight = 1 / (4 + miss * miss);
  }
  return cost;
}

struct equations {
  double matrix[UNKNOWN_LIMIT * UNKNOWN_LIMIT], values[UNKNOWN_LIMIT];
};

INLINED void add_equation(struct equations *sums, int count, const float *terms, float target,
                          float weight) {
  for (int i = 0; i < count; i++) {
    double weighted = (double)weight * terms[i];
    sums->values[i] += weighted * target;
    for (int j = 0; j <= i; j++)
      sums->matrix[i * count + j] += weighted * terms[j];
  }
}

// Leans towards the values that `unknowns` has, which settles those that the probes leave open.
static void solve(struct equations *sums, int count, float *unknowns) {
  for (int i = 0; i < count; i++) {
    sums->matrix[i * count + i] += 0.1;
    sums->values[i] += 0.1 * unknowns[i];
  }
  cholesky_solve(sums->matrix, sums->values, count);
  for (int i = 0; i < count; i++)
    unknowns[i] = (float)(round(fmin(fmax(sums->values[i], -8), 8) * 256) / 256);
}

static void fit_blend(struct fit *fit) {
  struct equations sums = {0};
  for (const struct probe *probe = fit->probes; probe < fit->probes + fit->count; probe++) {
    float terms[BLEND_TERMS];
    blend_terms(fit, probe, terms);
    add_equation(&sums, BLEND_TERMS, terms, probe->own.change, probe->weight);
  }
  solve(&sums, BLEND_TERMS, fit->blend);
}

// The first tap takes up what the others leave of 1.
static void fit_stencil(struct fit *fit) {
  struct equations sums = {0};
  for (const struct probe *probe = fit->probes; probe < fit->probes + fit->count; probe++) {
    float offers[STENCIL_TAPS];
    for (int k = 0; k < STENCIL_TAPS; k++)
      offers[k] = fit->blend[NEAR_CHANGE] * probe->near[k].change +
                  fit->blend[NEAR_TREND] * probe->near[k].trend +
                  fit->blend[NEAR_EXCESS] * probe->near[k].last - (k ? offers[0] : 0);
    float target = probe->own.change - fit->blend[OWN_TREND] * probe->own.trend - offers[0];
    add_equation(&sums, UNKNOWN_LIMIT, offers + 1, target, probe->weight);
  }
  solve(&sums, UNKNOWN_LIMIT, fit->stencil + 1);
  fit->stencil[0] = 1;
  for (int k = 1; k < STENCIL_TAPS; k++)
    fit->stencil[0] -= fit->stencil[k];
}

static void store(const struct fit *fit, struct predictor *predictor) {
  for (int i = 0; i < BLEND_TERMS; i++)
    predictor->blend[i] = (int16_t)(fit->blend[i] * 256);
  for (int k = 0; fit->taps == STENCIL_TAPS && k < STENCIL_TAPS; k++)
    predictor->stencil[k] = (int16_t)(fit->stencil[k] * 256);
}

// Starts from the best of the classic predictors, and keeps the fitted one only if it is better.
static void improve(struct fit *fit, struct predictor *predictor) {
  static const float classics[][BLEND_TERMS] = {
      {0, 1, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 1}, {0, 0, 0, 0}};
  float least = INFINITY;
  for (size_t i = 0; i < COUNT_OF(classics); i++) {
    float cost = fit->taps || classics[i][NEAR_CHANGE] == 0 ? weigh(fit, classics[i]) : INFINITY;
    if (cost < least)
      memcpy(fit->blend, classics[i], sizeof fit->blend);
    least = fminf(least, cost);
  }
  store(fit, predictor);
  weigh(fit, fit->blend);
  for (int round = 0; round < 2; round++) {
    if (fit->taps == STENCIL_TAPS)
      fit_stencil(fit);
    fit_blend(fit);
    float cost = weigh(fit, fit->blend);
    if (cost < 0.98f * least)
      store(fit, predictor);
    least = fminf(least, cost / 0.98f);
  }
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
  fit.count = 0;
  fit.taps = format->rows ? STENCIL_TAPS : format->guide ? 1 : 0;
  memcpy(fit.stencil, (float[STENCIL_TAPS]){1, 1, -1}, sizeof fit.stencil);
  int tries = (int)SMALLER((size_t)input->item_count * format->components, TRY_LIMIT);
  for (uint64_t random = 1; tries-- && fit.count < PROBE_LIMIT;) {
    random = random * 6364136223846793005u + 1442695040888963407u;
    fit.count += take_probe(input, random ^ random >> 32, &fit.probes[fit.count]);
  }
  improve(&fit, &predictor);
  return predictor;
}
