// The grammar check in front of cJSON.
#pragma once

#include "protocol/support/json.h"

// Checks `size` bytes of NUL-terminated `text`, blanks its comments and trailing commas, and
// notes each value's line in `document`. On failure `*line` is where.
bool json_scan(struct json_document *document, char *text, size_t size, uint32_t *line,
               struct error *error);

// As json_parse(), but it lets a key be given twice, as files from other programs may.
bool json_parse_with_repeats(struct json_document *document, const char *name, const void *text,
                             size_t size, struct error *error);
