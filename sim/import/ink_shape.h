// From the ink on a sheet to the shape that was meant.
#pragma once

#include "sim/geometry/mask.h"

// Of the drawing's length. No gap of more than twice this is closed.
#define INK_WIDEST_GAP 0.16

// Drops specks, and what comes in over the sheet's edge, such as a finger or the table, unless it
// is most of the ink.
void ink_drop_strays(struct mask *ink, const struct mask *sheet);

// The largest shape in ink that is `side` pixels long. It needs the widest gap's space all round.
struct mask ink_enclose(const struct mask *ink, int side);
