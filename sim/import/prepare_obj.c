// Rewrites an OBJ file with only the statements that matter, checked and in the plainest form. One
// vertex line that Assimp skipped would shift every index after it.
#include "sim/import/lines.h"
#include "sim/import/material_library.h"

#include <ctype.h>
#include <string.h>

#define NO_COLOR " -1 -1 -1" // white would depend on whether the others run to 1 or to 255

enum { POSITION, TEXTURE_COORDINATE, NORMAL, INDEX_KINDS };
enum { VERTEX_NUMBER_LIMIT = 7 }; // x y z r g b a

static const char *const index_names[] = {"vertex", "texture coordinate", "normal"};

struct rewriter {
  struct model_file *input;
  struct lines lines;
  struct bytes out;
  long counts[INDEX_KINDS];
  long highest[INDEX_KINDS]; // a face may come before its vertices, so these are checked last
  uint32_t highest_line[INDEX_KINDS];
  uint64_t triangle_count;
  bool colored; // then every vertex needs a colour, or Assimp pairs them up wrongly
  bool partly_colored;
};

static void put(struct rewriter *rewriter, const char *text) {
  bytes_append(&rewriter->out, text, strlen(text));
}

// Assimp does not take ".5" for a number.
static void put_number(struct rewriter *rewriter, const char *word) {
  put(rewriter, word[0] == '.' ? " 0" : " ");
  put(rewriter, word);
}

static bool rewrite_vertex(struct rewriter *rewriter, struct error *error) {
  char *words[VERTEX_NUMBER_LIMIT];
  double point[3];
  int count = 0;
  for (char *word; (word = lines_word(&rewriter->lines)); count++) {
    double value;
    if (count == VERTEX_NUMBER_LIMIT)
      return REFUSE_LINE(&rewriter->lines, error, "a vertex has more than %d numbers", count);
    if (!word_to_number(word, &value))
      return REFUSE_LINE(&rewriter->lines, error, "\"%.40s\" is not a number", word);
    if (count < 3 && !check_coordinate(value, error))
      return REFUSE_IN_LINE(&rewriter->lines, error);
    if (count < 3)
      point[count] = value;
    words[count] = word;
  }
  if (count < 3)
    return REFUSE_LINE(&rewriter->lines, error, "a vertex needs 3 coordinates, not %d", count);
  put(rewriter, "v");
  const double *origin = rewriter->input->origin;
  for (int i = 0; i < (count < 6 ? 3 : 6); i++) {
    if (i < 3 && origin[i] != 0)
      bytes_print(&rewriter->out, " %.9g", point[i] - origin[i]);
    else
      put_number(rewriter, words[i]);
  }
  if (count >= 6 && !rewriter->colored) {
    rewriter->colored = true;
    rewriter->partly_colored = rewriter->counts[POSITION] > 0;
  }
  put(rewriter, count < 6 && rewriter->colored ? NO_COLOR "\n" : "\n");
  rewriter->counts[POSITION]++;
  return true;
}

// Exporters write "nan" or "-1.#IND" for the normal of a face with no area, which harms nothing.
static bool rewrite_attribute(struct rewriter *rewriter, int kind, struct error *error) {
  put(rewriter, kind == NORMAL ? "vn" : "vt");
  for (int i = 0; i < (kind == NORMAL ? 3 : 2); i++) {
    char *word = lines_word(&rewriter->lines);
    double value = NAN;
    if (word && !word_to_number(word, &value) && kind != NORMAL)
      return REFUSE_LINE(&rewriter->lines, error, "\"%.40s\" is not a number", word);
    put_number(rewriter, word && word_to_number(word, &value) && isfinite(value) ? word : "0");
  }
  put(rewriter, "\n");
  rewriter->counts[kind]++;
  return true;
}

static bool note_index(struct rewriter *rewriter, int kind, long index, struct error *error) {
  if (!index || index < -rewriter->counts[kind])
    return REFUSE_LINE(&rewriter->lines, error, "there is no %s %ld; they count from 1",
                       index_names[kind], index);
  if (index > rewriter->highest[kind]) {
    rewriter->highest[kind] = index;
    rewriter->highest_line[kind] = rewriter->lines.number;
  }
  return true;
}

static bool check_corner(struct rewriter *rewriter, char *word, struct error *error) {
  char *at = word;
  for (int kind = 0; kind < INDEX_KINDS && (kind == POSITION || *at == '/'); kind++) {
    char *start = kind == POSITION ? at : at + 1;
    long index = strtol(start, &at, 10);
    if (at == start && kind == POSITION)
      break;
    if (at != start && !note_index(rewriter, kind, index, error))
      return false;
  }
  return !*at || REFUSE_LINE(&rewriter->lines, error,
                             "\"%.40s\" is not a face's corner, such as 7, 7/2 or 7/2/5", word);
}

static bool rewrite_face(struct rewriter *rewriter, struct error *error) {
  size_t start = rewriter->out.size, count = 0;
  put(rewriter, "f");
  for (char *word; (word = lines_word(&rewriter->lines)); count++) {
    if (!check_corner(rewriter, word, error))
      return false;
    put_number(rewriter, word);
  }
  put(rewriter, "\n");
  if (count >= 3)
    return model_file_check_triangles(rewriter->input, rewriter->triangle_count += count - 2,
                                      error);
  rewriter->out.size = start;
  return *rewriter->lines.next ||
         REFUSE_LINE(&rewriter->lines, error, "the file is cut short in the middle of a face");
}

static bool rewrite_statement(struct rewriter *rewriter, struct error *error) {
  const char *keyword = lines_word(&rewriter->lines);
  if (!strcasecmp(keyword, "v"))
    return rewrite_vertex(rewriter, error);
  if (!strcasecmp(keyword, "f"))
    return rewrite_face(rewriter, error);
  if (!strcasecmp(keyword, "vt"))
    return rewrite_attribute(rewriter, TEXTURE_COORDINATE, error);
  if (!strcasecmp(keyword, "vn"))
    return rewrite_attribute(rewriter, NORMAL, error);
  if (!strcasecmp(keyword, "usemtl"))
    bytes_print(&rewriter->out, "usemtl %s\n", lines_remainder(&rewriter->lines));
  else if (!strcasecmp(keyword, "mtllib"))
    material_library_add(rewriter->input, lines_remainder(&rewriter->lines));
  else if (tolower((unsigned char)keyword[0]) == 'v' && keyword[1] &&
           !isalpha((unsigned char)keyword[1]))
    return REFUSE_LINE(&rewriter->lines, error, "\"%.40s\" needs a space after its v", keyword);
  return true;
}

static bool check_totals(struct rewriter *rewriter, struct error *error) {
  for (int kind = 0; kind < INDEX_KINDS; kind++) {
    // Stripping all the vt or vn lines is a common way to shrink a file.
    bool stripped = kind != POSITION && !rewriter->counts[kind];
    if (rewriter->highest[kind] > rewriter->counts[kind] && !stripped) {
      rewriter->lines.number = rewriter->highest_line[kind];
      return REFUSE_LINE(&rewriter->lines, error, "a face uses %s %ld, but the file has only %ld",
                         index_names[kind], rewriter->highest[kind], rewriter->counts[kind]);
    }
  }
  if (!rewriter->counts[POSITION])
    return model_file_refuse_format(rewriter->input, "it has no vertices (\"v\" lines)", error);
  return rewriter->triangle_count || model_file_refuse_no_surface(rewriter->input, error);
}

// Pads the vertices before the first coloured one.
static void color_early_vertices(struct model_file *input) {
  struct lines lines = {.next = (char *)input->contents.data};
  struct bytes out = {0};
  while (lines_next(&lines)) {
    int spaces = 0;
    for (const char *at = lines.rest; *at; at++)
      spaces += *at == ' ';
    bool plain_vertex = spaces == 3 && !strncmp(lines.rest, "v ", 2);
    bytes_print(&out, "%s%s\n", lines.rest, plain_vertex ? NO_COLOR : "");
  }
  model_file_replace(input, out);
}

bool prepare_obj(struct model_file *input, struct error *error) {
  if (!model_file_as_text(input, error))
    return false;
  struct rewriter rewriter = {input, {input->path, (char *)input->contents.data, true}};
  put(&rewriter, "mtllib " MATERIAL_LIBRARY_NAME "\no model\n");
  bool ok = true;
  while (ok && lines_next(&rewriter.lines))
    ok = rewrite_statement(&rewriter, error);
  ok = ok && check_totals(&rewriter, error);
  model_file_replace(input, rewriter.out);
  input->prepared_from_origin = true;
  if (ok && rewriter.partly_colored)
    color_early_vertices(input);
  return ok;
}
