#include "tests/bench/figures.h"

#include <stdio.h>

void end_as_failed(const char *file, int line) {
  (void)file, (void)line;
  exit(1);
}

void end_as_skipped(void) {
  exit(0);
}

static void print_figure(const char *name, double value, const char *unit, const char *bound,
                         double target) {
  require(isfinite(value), "%s is not finite", name);
  printf("{\"name\": \"%s\", \"value\": %.9g, \"unit\": \"%s\"", name, value, unit);
  if (bound)
    printf(", \"%s\": %g", bound, target);
  puts("}");
  fflush(stdout);
}

void report(const char *name, double value, const char *unit) {
  print_figure(name, value, unit, NULL, 0);
}

void report_at_least(const char *name, double value, const char *unit, double target) {
  print_figure(name, value, unit, "at_least", target);
}

void report_at_most(const char *name, double value, const char *unit, double target) {
  print_figure(name, value, unit, "at_most", target);
}
