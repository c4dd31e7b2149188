// What a coordinate system, or a unit's name, says of a grid's units. PROJ's database knows the
// codes.
#pragma once

#include <proj.h>
#include <stdbool.h>

// Zero says nothing.
struct map_units {
  enum { CELLS_UNKNOWN, CELLS_LENGTHS, CELLS_DEGREES } cells;
  double cell_metres, height_metres; // in one unit; 0 if it is not stated
  bool web_mercator;
};

// One that prints nothing. Free it with proj_context_destroy().
PJ_CONTEXT *units_context_create(void);

// These set what the system states, leave the rest, and return whether they know it.
bool units_from_code(PJ_CONTEXT *context, int code, struct map_units *units);

// `text` is WKT in any dialect, or ArcInfo's lines of keywords.
bool units_from_text(const char *text, struct map_units *units);

// The metres in a unit such as "ft" or "US survey foot", or 0. The name ends at a line's end or a
// "|".
double units_metres_in(const char *name);
