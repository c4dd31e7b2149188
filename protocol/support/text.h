// UTF-8 text: checking it, and getting it from files as people save them.
#pragma once

#include "protocol/support/bytes.h"

struct text_list {
  const char **items;
  size_t count;
};

// The length of the well-formed character at `text`, or 0.
size_t text_character_length(const uint8_t *text, size_t size);

// Rewrites UTF-16, UTF-32 and marked UTF-8 as plain UTF-8, and all line ends as LF. Other bytes
// stay as they are, for the reader to accept or refuse.
void text_normalise(struct bytes *text);

// Copies what fits, never half a character. Returns whether all of it did.
bool text_copy(char *out, size_t capacity, const char *text);

// Replaces control characters and malformed bytes with '?', so text cannot forge a log line.
void text_make_printable(char *text);

// Reads `rrggbb` or `rrggbbaa`, with or without a `#`, as three sRGB values from 0 to 1.
bool text_to_color(const char *text, double rgb[3]);
