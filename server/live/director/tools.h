// What a finger does with each tool. protocol/tools/tools.json says so, to the pages too.
#pragma once

#include "protocol/events/event.h"

// A figure is 0 in a tool that has no use for it.
struct tool {
  char name[NAME_CAPACITY];
  enum event_type event;
  // It taps, and again more lightly each time that its ray has turned this far.
  double trail_radians, trail_pressure;
  double top_speed;   // of the velocity that its events carry
  double hue_seconds; // in which its colour goes round the hues
  double cone_degrees;
  bool paints; // in one colour for a stroke
};

// For NULL or an unknown name, the first tool. Any thread.
const struct tool *tool_find(const char *name);
