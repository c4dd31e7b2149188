// The row that every simulation which answers people has.
#pragma once

#include "sim/params/param.h"

#define PEOPLE_PARAM_ROW                                           \
  {                                                                \
    PARAM(people_strength), PARAM_NUMBER, "1", 0, 3, "",           \
        "How strongly it answers people in the room; 0 not at all" \
  }
