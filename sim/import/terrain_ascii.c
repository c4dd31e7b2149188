// ESRI ASCII grids: a header of keys and numbers, and then the rows from north to south.
#include "protocol/support/choices.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/terrain_raster.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum key { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTRE, Y_CENTRE, DX, DY, CELL, NO_DATA, KEYS };
static const char *const keys[KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                       "xllcenter", "yllcenter",   "dx",        "dy",
                                       "cellsize",  "nodata_value"};

struct header {
  double values[KEYS];
  bool given[KEYS];
};

static bool read_key(struct lines *lines, struct header *header, struct error *error) {
  char *word = lines_word(lines);
  struct choices choices = {.given = word};
  for (char *letter = word; *letter; letter++)
    *letter = (char)tolower((unsigned char)*letter);
  if (!strcmp(word + 1, "llcentre"))
    strncpy(word + 7, "er", 3);
  int key = 0;
  for (; key < KEYS && strcmp(word, keys[key]) != 0; key++)
    choices_add(&choices, keys[key]);
  if (key == KEYS) {
    choices_explain(&choices, "header key", error);
    error->code = ERROR_BAD_FILE;
    return REFUSE_IN_LINE(lines, error);
  }
  if (header->given[key])
    return REFUSE_LINE(lines, error, "%s is given twice", word);
  header->given[key] = true;
  double *value = &header->values[key];
  if (!lines_number(lines, value, error))
    return false;
  if (lines_has_word(lines))
    return REFUSE_LINE(lines, error, "%s takes one number", word);
  if (key <= ROWS && !(*value >= 0 && *value == floor(*value)))
    return REFUSE_LINE(lines, error, "%s must be a whole number, not %g", word, *value);
  if (key >= DX && key <= CELL && !(*value > 0))
    return REFUSE_LINE(lines, error, "%s must be more than 0, not %g", word, *value);
  return key == NO_DATA || isfinite(*value) || REFUSE_LINE(lines, error, "%s is not finite", word);
}

static bool starts_with_key(const char *text) {
  return isalpha((unsigned char)*text) && strncasecmp(text, "nan", 3) != 0 &&
         strncasecmp(text, "inf", 3) != 0;
}

// Stops on the first line of heights.
static bool read_header(struct lines *lines, struct header *header, struct error *error) {
  bool more;
  while ((more = lines_next(lines)) && starts_with_key(lines->rest))
    if (!read_key(lines, header, error))
      return false;
  const bool *given = header->given;
  const char *missing = !given[COLUMNS]                             ? keys[COLUMNS]
                        : !given[ROWS]                              ? keys[ROWS]
                        : !given[CELL] && !(given[DX] && given[DY]) ? keys[CELL]
                                                                    : NULL;
  if (missing)
    return REFUSE_LINE(lines, error, "the header has no %s, which an ESRI ASCII grid needs",
                       missing);
  return more || REFUSE_LINE(lines, error, "no heights follow the header");
}

static void place(struct raster *raster, const struct header *header) {
  double first[2], step[2];
  for (int axis = 0; axis < 2; axis++) {
    step[axis] = header->values[header->given[DX + axis] ? DX + axis : CELL];
    first[axis] = header->given[X_CENTRE + axis] ? header->values[X_CENTRE + axis]
                                                 : header->values[X_CORNER + axis] + step[axis] / 2;
  }
  first[1] += step[1] * (raster->field.rows - 1);
  raster_place(raster, first, step);
}

// The format lets rows run over several lines. That is believed only if every line is as long as
// the first, or ends a row; otherwise a line that is not one row long is the fault.
struct layout {
  size_t total, first_length, odd_length, line_count;
  uint32_t odd_line, last_line;
  bool ragged;
};

static void note_line(struct layout *layout, uint32_t number, size_t length, uint32_t columns) {
  if (!layout->line_count++)
    layout->first_length = length;
  layout->last_line = number;
  layout->ragged |=
      length > layout->first_length || (length < layout->first_length && layout->total % columns);
  if (length != columns && !layout->odd_line) {
    layout->odd_line = number;
    layout->odd_length = length;
  }
}

static bool check_layout(struct lines *lines, const struct layout *layout,
                         const struct height_field *field, struct error *error) {
  bool whole = layout->total == height_field_count(field);
  bool swapped = layout->first_length == field->rows && layout->line_count == field->columns;
  if (layout->odd_line && (!whole || layout->ragged || swapped)) {
    lines->number = layout->odd_line;
    return REFUSE_LINE(lines, error, "this row has %zu heights, but ncols is %u",
                       layout->odd_length, field->columns);
  }
  lines->number = layout->last_line;
  if (layout->total > height_field_count(field))
    return REFUSE_LINE(lines, error, "there are more rows than nrows, which is %u", field->rows);
  return whole || REFUSE_LINE(lines, error, "the grid ends after %zu rows, but nrows is %u",
                              layout->line_count, field->rows);
}

static bool read_heights(struct lines *lines, float no_data, struct height_field *field,
                         struct error *error) {
  struct layout layout = {0};
  size_t count = height_field_count(field);
  do {
    size_t before = layout.total;
    for (double value; lines_has_word(lines); layout.total++) {
      if (!lines_number(lines, &value, error))
        return false;
      if (layout.total < count)
        field->heights[layout.total] = (float)value == no_data ? NAN : (float)value;
    }
    note_line(&layout, lines->number, layout.total - before, field->columns);
  } while (layout.total <= count && lines_next(lines));
  return check_layout(lines, &layout, field, error);
}

bool raster_read_ascii(const char *name, struct bytes *file, struct raster *raster,
                       struct error *error) {
  text_normalise(file);
  if (file->size && file->data[file->size - 1] == 0x1a) // how DOS ended a file
    file->data[--file->size] = 0;
  if (memchr(file->data, 0, file->size))
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is not text, so it is no ESRI ASCII grid", name);
  struct lines lines = {.path = name, .next = (char *)file->data};
  struct header header = {.values[NO_DATA] = -9999};
  if (!read_header(&lines, &header, error))
    return false;
  if (!raster_create(raster, header.values[COLUMNS], header.values[ROWS], error))
    return REFUSE_IN(error, "%s", name);
  place(raster, &header);
  return read_heights(&lines, (float)header.values[NO_DATA], &raster->field, error);
}
