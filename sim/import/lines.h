// Reads a text format line by line and word by word, cutting the text up in place.
#pragma once

#include "protocol/support/error.h"

#include <stdint.h>

// Set `path` and `next`, which is NUL-terminated text with LF line ends.
struct lines {
  const char *path;
  char *next;
  bool continued; // whether a backslash at a line's end joins the next to it
  char *rest;     // of the current line
  uint32_t number;
};

// Moves to the next line that has more than blanks or a # comment.
bool lines_next(struct lines *lines);

// NULL at the end of the line, or at a # comment.
char *lines_word(struct lines *lines);
bool lines_has_word(struct lines *lines);

// The remainder of the line, trimmed, for names that may hold spaces.
char *lines_remainder(struct lines *lines);

// Takes a decimal comma too, and rewrites it in `word`. NaN and infinities count as numbers.
bool word_to_number(char *word, double *value);

// These read the next word. Their errors name the file and line.
bool lines_number(struct lines *lines, double *value, struct error *error);
bool lines_count(struct lines *lines, uint32_t *count, struct error *error);

// Refuses NaN, infinities and absurd sizes. The caller adds the place.
bool check_coordinate(double value, struct error *error);

// Puts "file:line: " before the error's message.
void lines_locate(const struct lines *lines, struct error *error);
#define REFUSE_LINE(lines, error, ...) \
  (error_set(error, ERROR_BAD_FILE, __VA_ARGS__), lines_locate(lines, error), false)
#define REFUSE_IN_LINE(lines, error) (lines_locate(lines, error), false)
