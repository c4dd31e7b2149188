// For benchmarks in C. Each has a main() of its own, and times things with timing.h.
#pragma once

#include "protocol/support/clock.h"
#include "tests/support/testing.h"

// The Stanford bunny, closed, from Debian's package glmark2-data.
#define BUNNY "/usr/share/glmark2/models/bunny.obj"

void report(const char *name, double value, const char *unit);
void report_at_least(const char *name, double value, const char *unit, double target);
void report_at_most(const char *name, double value, const char *unit, double target);
