// A scene's sky, light and first view. The server only passes these on; the pages draw them.
#pragma once

#include "sim/params/param.h"

extern const struct param_table look_table;
