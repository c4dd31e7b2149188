#pragma once

#include "server/commands/hosting.h"

// The links go to standard output, apart from the log, because they carry tokens.
void links_print(const struct hosting *hosting);
