// The graphics cards on the PCI bus, which are there before any driver is.
#pragma once

#include "protocol/support/bytes.h"

// For when EGL offers no hardware: appends, with "; " between them, what each card by NVIDIA, AMD
// or Intel lacks. Other makers' cards are servers' and virtual machines' plain displays.
void cards_explain_absence(struct bytes *reasons);
