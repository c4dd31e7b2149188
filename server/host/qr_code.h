#pragma once

#include "protocol/support/json.h"

// A list of rows, each text of 0 and 1 for light and dark, with no margin. Null if the text is too
// long.
cJSON *qr_code_rows(const char *text);

// Black on white whatever the terminal's colours, two rows to a line.
void qr_code_print(const char *text);
