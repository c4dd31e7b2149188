#include "protocol/support/memory.h"
#include "sim/import/lines.h"
#include "sim/import/polygons.h"

#include <string.h>

struct off_reader {
  struct model_file *input;
  struct lines lines;
  struct polygons polygons;
  uint32_t vertex_count, face_count;
  bool has_normals, has_colors;
  double *numbers; // of the current line
  size_t count, capacity;
};

static bool take_prefix(struct lines *lines, const char *prefix) {
  bool found = !strncasecmp(lines->rest, prefix, strlen(prefix));
  lines->rest += found ? strlen(prefix) : 0;
  return found;
}

// The counts may follow the keyword on its line, even with no space between.
static bool read_header(struct off_reader *reader, struct error *error) {
  struct lines *lines = &reader->lines;
  if (!lines_next(lines))
    return model_file_refuse_format(reader->input, "it is blank", error);
  reader->polygons.has_uv = take_prefix(lines, "ST");
  reader->has_colors = take_prefix(lines, "C");
  reader->has_normals = take_prefix(lines, "N");
  if (!take_prefix(lines, "OFF") && (*lines->rest < '0' || *lines->rest > '9'))
    return model_file_refuse_format(reader->input, "it does not start with OFF, COFF or NOFF",
                                    error);
  if (!lines_has_word(lines) && !lines_next(lines))
    return REFUSE_LINE(lines, error, "the file is cut short before its counts");
  return lines_count(lines, &reader->vertex_count, error) &&
         lines_count(lines, &reader->face_count, error) &&
         model_file_check_triangles(reader->input, reader->face_count, error);
}

static bool read_numbers(struct off_reader *reader, struct error *error) {
  if (!lines_next(&reader->lines))
    return REFUSE_LINE(&reader->lines, error,
                       "the file is cut short: it promises %u vertices and %u faces",
                       reader->vertex_count, reader->face_count);
  reader->count = 0;
  do {
    reader->numbers =
        reserve(reader->numbers, &reader->capacity, reader->count + 1, sizeof(double));
    if (!lines_number(&reader->lines, &reader->numbers[reader->count++], error))
      return false;
  } while (lines_has_word(&reader->lines));
  return true;
}

// Colours run to 1 or to 255, and nothing but their size says which.
static void to_color(const double *numbers, vec3 color) {
  glm_vec3_copy((vec3){numbers[0], numbers[1], numbers[2]}, color);
  if (glm_vec3_max(color) > 1)
    glm_vec3_divs(color, 255, color);
}

static bool add_vertex(struct off_reader *reader, struct error *error) {
  size_t color_at = reader->has_normals ? 6 : 3;
  size_t needed = color_at + (reader->has_colors ? 3 : 0) + (reader->polygons.has_uv ? 2 : 0);
  if (reader->count < needed)
    return REFUSE_LINE(&reader->lines, error, "a vertex needs %zu numbers, not %zu", needed,
                       reader->count);
  struct polygon_vertex vertex = BLANK_POLYGON_VERTEX;
  for (int i = 0; reader->has_normals && i < 3; i++)
    vertex.normal[i] = reader->numbers[3 + i];
  if (reader->has_colors)
    to_color(reader->numbers + color_at, vertex.color);
  for (int i = 0; reader->polygons.has_uv && i < 2; i++)
    vertex.uv[i] = reader->numbers[reader->count - 2 + i];
  return polygons_add_vertex(&reader->polygons, reader->input, reader->numbers, vertex, error) ||
         REFUSE_IN_LINE(&reader->lines, error);
}

static bool add_face(struct off_reader *reader, struct error *error) {
  double size = reader->numbers[0];
  if (!(size >= 0 && size < (double)reader->count) || size != floor(size))
    return REFUSE_LINE(&reader->lines, error, "a face promises %g corners, but has %zu", size,
                       reader->count - 1);
  struct polygon face = {reader->numbers + 1, (uint32_t)size, reader->vertex_count};
  vec3 color;
  if (reader->count >= 1 + face.size + 3) {
    to_color(face.indices + face.size, color);
    face.color = color;
  }
  if (!polygons_add_face(&reader->polygons, face, error))
    return REFUSE_IN_LINE(&reader->lines, error);
  return model_file_check_triangles(reader->input, reader->polygons.triangle_count, error);
}

bool prepare_off(struct model_file *input, struct error *error) {
  if (!model_file_as_text(input, error))
    return false;
  struct off_reader reader = {input, {input->path, (char *)input->contents.data}};
  bool ok = read_header(&reader, error);
  for (uint32_t i = 0; ok && i < reader.vertex_count; i++)
    ok = read_numbers(&reader, error) && add_vertex(&reader, error);
  for (uint32_t i = 0; ok && i < reader.face_count; i++)
    ok = read_numbers(&reader, error) && add_face(&reader, error);
  ok = ok && polygons_finish(&reader.polygons, input, error);
  polygons_free(&reader.polygons);
  free(reader.numbers);
  return ok;
}
