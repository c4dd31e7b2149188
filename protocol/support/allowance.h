// A rate limit: an allowance that refills steadily, up to one second's worth.
#pragma once

#include <math.h>
#include <stdbool.h>

// Zero is full.
struct allowance {
  double used, at;
};

// Spends `amount` unless the allowance is already used up. It may go into debt.
static inline bool allowance_spend(struct allowance *allowance, double amount, double rate,
                                   double now) {
  allowance->used = fmax(allowance->used - rate * (now - allowance->at), 0);
  allowance->at = now;
  bool allowed = allowance->used < rate;
  allowance->used += allowed ? amount : 0;
  return allowed;
}
