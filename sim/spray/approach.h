// Brings a can that is aimed from across the room to where a painter would hold it.
#pragma once

#include "sim/engine/touch.h"
#include "sim/spray/stroke.h"

// It still points at the same place, from `reach` at most, and at a room's surface from no more
// than 45° off its normal. The touch must have landed.
void aim_approach(struct aim *aim, const struct touch *touch, float reach);
