#include "sim/import/lines.h"

#include "sim/import/model.h"

#include <ctype.h>
#include <string.h>

// In bytes, or 0. Text pasted from a page or a document has no-break spaces, and files that were
// joined together have byte-order marks in the middle.
static int blank_length(const char *at) {
  if (*at == ' ' || (*at >= '\t' && *at <= '\r'))
    return 1;
  if (*at == '\xc2' && at[1] == '\xa0')
    return 2;
  return *at == '\xef' && at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
}

static void skip_blanks(struct lines *lines) {
  for (int length; (length = blank_length(lines->rest));)
    lines->rest += length;
}

bool lines_has_word(struct lines *lines) {
  skip_blanks(lines);
  return *lines->rest && *lines->rest != '#';
}

// Ends the next line with a NUL, and returns where that is.
static char *cut_line(struct lines *lines) {
  char *end = strchrnul(lines->next, '\n');
  lines->next = *end ? end + 1 : end;
  lines->number++;
  *end = 0;
  return end;
}

bool lines_next(struct lines *lines) {
  while (*lines->next) {
    lines->rest = lines->next;
    char *end = cut_line(lines);
    if (!lines_has_word(lines))
      continue;
    for (; lines->continued && end[-1] == '\\' && *lines->next; end = cut_line(lines))
      end[-1] = end[0] = ' ';
    if (lines_has_word(lines))
      return true;
  }
  return false;
}

char *lines_word(struct lines *lines) {
  if (!lines_has_word(lines))
    return NULL;
  char *word = lines->rest, *end = word;
  while (*end && *end != '#' && !blank_length(end))
    end++;
  lines->rest = end + blank_length(end);
  *end = 0;
  return word;
}

char *lines_remainder(struct lines *lines) {
  skip_blanks(lines);
  char *start = lines->rest, *end = start + strlen(start);
  while (end > start && isspace((unsigned char)end[-1]))
    *--end = 0;
  lines->rest = end;
  return start;
}

bool word_to_number(char *word, double *value) {
  char *end, *comma = strchr(word, ',');
  bool decimal_comma = comma && isdigit((unsigned char)comma[1]);
  if (decimal_comma)
    *comma = '.';
  *value = strtod(word, &end);
  if (end != word && !*end && !strpbrk(word, "xX"))
    return true;
  if (decimal_comma)
    *comma = ',';
  return false;
}

bool lines_number(struct lines *lines, double *value, struct error *error) {
  char *word = lines_word(lines);
  if (!word)
    return REFUSE_LINE(lines, error, "a number is missing; the line is cut short");
  return word_to_number(word, value) ||
         REFUSE_LINE(lines, error, "\"%.40s\" is not a number", word);
}

bool lines_count(struct lines *lines, uint32_t *count, struct error *error) {
  double value;
  if (!lines_number(lines, &value, error))
    return false;
  if (!(value >= 0 && value <= UINT32_MAX) || value != floor(value))
    return REFUSE_LINE(lines, error, "%g is not a whole number from 0 to %u", value, UINT32_MAX);
  *count = (uint32_t)value;
  return true;
}

bool check_coordinate(double value, struct error *error) {
  return fabs(value) <= MODEL_COORDINATE_LIMIT ||
         REFUSE(error, ERROR_BAD_FILE, "a coordinate is %g; it must be a number within ±%g",
                isnan(value) ? NAN : value, MODEL_COORDINATE_LIMIT);
}

void lines_locate(const struct lines *lines, struct error *error) {
  error_locate(error, "%s:%u", lines->path, lines->number);
}
