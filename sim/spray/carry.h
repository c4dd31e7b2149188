// Carries a picture from one surface to another: each object takes the paint of its namesake, if
// that has the same shape at any size.
#pragma once

#include "protocol/support/bytes.h"

struct carry {
  uint32_t from_side, to_side;
  // For each new texel, its place in the old picture in 65,534ths, plus 1; or zeros. NULL when the
  // surfaces are the same.
  uint16_t (*sources)[2];
};

// Takes encoded surfaces that are known to be sound, and the second one's side.
void carry_plan(struct carry *carry, const struct bytes *from, const struct bytes *to,
                uint32_t side);
void carry_picture(const struct carry *carry, const uint8_t *from, uint8_t *to);
void carry_free(struct carry *carry);
