// The grammar check in front of cJSON.
#pragma once

#include "protocol/support/json.h"

// Checks `size` bytes of NUL-terminated `text`, blanks its comments and trailing commas, and
// notes each value's line in `document`. On failure `*line` is where.
bool json_scan(struct json_document *document, char *text, size_t size, uint32_t *line,
               struct error *error);
