// OSC 1.0's address patterns, with `//` from 1.1. liblo's matcher backtracks, so a few stars could
// hold the loop; this one takes time in proportion to the product of the two lengths.
#pragma once

#include "protocol/support/error.h"

enum { OSC_ADDRESS_CAPACITY = 256 };

bool osc_is_pattern(const char *address);

// Refuses one that is too long, or that leaves a bracket open.
bool osc_pattern_check(const char *pattern, struct error *error);

// The pattern must have passed the check.
bool osc_pattern_matches(const char *pattern, const char *address);
