// Telling ink from white paper, in uneven light, under shadows, and with a table round the sheet.
#pragma once

#include "sim/import/photo.h"

// Returns where the ink is, and leaves the photo as it would look in even, white light. `sheet`
// gets the part of the picture that shows the paper.
struct mask paper_find_ink(struct photo *photo, struct mask *sheet);
