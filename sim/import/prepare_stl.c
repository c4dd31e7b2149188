// Binary STL is checked for its length. Text is checked and turned into binary.
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/model_file.h"

#include <string.h>

enum { TITLE_SIZE = 80, HEADER_SIZE = 84, FACET_SIZE = 50, TEXT_PROBE_SIZE = 1024 };

static uint64_t promised_facets(const struct bytes *contents) {
  struct reader reader = {contents->data, contents->size};
  reader_take(&reader, TITLE_SIZE);
  return reader_number(&reader, sizeof(uint32_t));
}

// A binary file's title may start with "solid" too, so that word decides nothing.
static bool is_text(const struct bytes *contents) {
  if (contents->size == HEADER_SIZE + promised_facets(contents) * FACET_SIZE)
    return false;
  struct bytes start = {0};
  bytes_append(&start, contents->data,
               contents->size < TEXT_PROBE_SIZE ? contents->size : TEXT_PROBE_SIZE);
  text_normalise(&start);
  bool text = !memchr(start.data, 0, start.size);
  bytes_free(&start);
  return text;
}

static bool check_binary(struct model_file *input, struct error *error) {
  if (input->contents.size < HEADER_SIZE)
    return model_file_refuse_format(input, "it is cut short in its header", error);
  uint64_t promised = promised_facets(&input->contents);
  size_t present = (input->contents.size - HEADER_SIZE) / FACET_SIZE;
  if (promised > present || (!promised && present))
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s: the file is cut short or is not STL: it promises %llu triangles and has "
                  "room for %zu",
                  input->path, (unsigned long long)promised, present);
  input->contents.size = HEADER_SIZE + promised * FACET_SIZE; // Assimp allows no padding
  return promised ? model_file_check_triangles(input, promised, error)
                  : model_file_refuse_no_surface(input, error);
}

struct facet {
  vec3 normal, corners[3];
  uint16_t color;
};

static bool read_corner(struct lines *lines, const double origin[3], vec3 corner,
                        struct error *error) {
  for (int axis = 0; axis < 3; axis++) {
    double value;
    if (!lines_number(lines, &value, error))
      return false;
    if (!check_coordinate(value, error))
      return REFUSE_IN_LINE(lines, error);
    corner[axis] = value - origin[axis];
  }
  return true;
}

static bool read_facets(struct lines *lines, const double origin[3], struct bytes *out,
                        struct error *error) {
  struct facet facet = {0};
  int corner_count = 0;
  bool ended = false;
  do {
    for (const char *word; (word = lines_word(lines));) {
      if (!strcasecmp(word, "solid") || !strcasecmp(word, "endsolid")) {
        ended = strcasecmp(word, "solid") != 0;
        lines_remainder(lines);
      } else if (!strcasecmp(word, "vertex")) {
        ended = false;
        if (!read_corner(lines, origin, facet.corners[corner_count++ % 3], error))
          return false;
      } else if (!strcasecmp(word, "endfacet")) {
        if (corner_count != 3)
          return REFUSE_LINE(lines, error, "a facet needs 3 vertices, not %d", corner_count);
        bytes_append(out, &facet, FACET_SIZE);
        corner_count = 0;
      }
    }
  } while (lines_next(lines));
  return (ended && !corner_count) ||
         REFUSE_LINE(lines, error, "the file is cut short: it has no endsolid");
}

static bool convert_text(struct model_file *input, struct error *error) {
  struct lines lines = {input->path, (char *)input->contents.data};
  if (!lines_next(&lines) || strncasecmp(lines.rest, "solid", strlen("solid")) != 0)
    return model_file_refuse_format(input, "it does not start with \"solid\"", error);
  struct bytes out = {0};
  memset(bytes_extend(&out, HEADER_SIZE), 0, HEADER_SIZE);
  bool ok = read_facets(&lines, input->origin, &out, error);
  uint32_t count = (out.size - HEADER_SIZE) / FACET_SIZE;
  memcpy(out.data + TITLE_SIZE, &count, sizeof count);
  model_file_replace(input, out);
  input->prepared_from_origin = true;
  return ok;
}

bool prepare_stl(struct model_file *input, struct error *error) {
  if (is_text(&input->contents) &&
      !(model_file_as_text(input, error) && convert_text(input, error)))
    return false;
  return check_binary(input, error);
}
