// Moves a picture from one surface to another: each object takes the paint of the one with the same
// name, if that has the same shape at any size. A face of the room takes it from any flat thing.
#pragma once

#include "protocol/support/bytes.h"

struct paint_transfer {
  uint32_t from_side, to_side;
  // For each new texel, its place in the old picture in 65,534ths, plus 1; or zeros. NULL when the
  // surfaces are the same.
  uint16_t (*old_places)[2];
};

// Takes encoded surfaces that are known to be sound, and the second one's side, and which of its
// objects lie on the room.
void paint_transfer_plan(struct paint_transfer *transfer, const struct bytes *from,
                         const struct bytes *to, uint32_t side, const bool *on_room);
void paint_transfer_apply(const struct paint_transfer *transfer, const uint8_t *from, uint8_t *to);
void paint_transfer_free(struct paint_transfer *transfer);

// Whether two encoded surfaces have the same objects in the same shapes and sizes, however finely
// they are divided, so that all paint moves from one to the other. False if either is unsound.
bool paint_transfer_moves_all(const struct bytes *from, const struct bytes *to);
