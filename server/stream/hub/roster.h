#pragma once

#include "server/stream/hub/hub.h"

// The "roster" message: who is connected. Operators and projectors come first, and a large crowd is
// cut short.
cJSON *roster_describe(const struct hub *hub);
