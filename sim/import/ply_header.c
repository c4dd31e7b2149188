#include "sim/import/ply_header.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/reply.h"

#include <string.h>

static const struct ply_type types[] = {
    {"char", "int8", 1, true},           {"uchar", "uint8", 1},
    {"short", "int16", 2, true},         {"ushort", "uint16", 2},
    {"int", "int32", 4, true},           {"uint", "uint32", 4},
    {"float", "float32", 4, true, true}, {"double", "float64", 8, true, true},
};

static const char *const role_names[][3] = {
    [PLY_X] = {"x"},
    {"y"},
    {"z"},
    [PLY_NORMAL_X] = {"nx", "normal_x"},
    {"ny", "normal_y"},
    {"nz", "normal_z"},
    [PLY_RED] = {"red", "r", "diffuse_red"},
    {"green", "g", "diffuse_green"},
    {"blue", "b", "diffuse_blue"},
    [PLY_U] = {"s", "u", "texture_u"},
    {"t", "v", "texture_v"},
    [PLY_INDICES] = {"vertex_indices", "vertex_index"},
    [PLY_CORNER_UVS] = {"texcoord"},
};

static bool is_word(const char *word, const char *expected) {
  return word && expected && !strcasecmp(word, expected);
}

static const struct ply_type *type_named(const char *name) {
  for (size_t i = 0; i < COUNT_OF(types); i++)
    if (is_word(name, types[i].name) || is_word(name, types[i].other_name))
      return &types[i];
  return NULL;
}

static enum ply_role role_named(const char *name, bool list) {
  for (size_t role = 0; role < COUNT_OF(role_names); role++)
    for (size_t i = 0; i < COUNT_OF(role_names[0]); i++)
      if (is_word(name, role_names[role][i]) && list == (role >= PLY_INDICES))
        return (enum ply_role)role;
  return PLY_OTHER;
}

static bool read_property(struct ply_header *header, struct error *error) {
  struct lines *lines = &header->lines;
  if (!header->element_count)
    return REFUSE_LINE(lines, error, "a property comes before any element");
  struct ply_element *element = &header->elements[header->element_count - 1];
  if (element->property_count == PLY_PROPERTY_LIMIT)
    return REFUSE_LINE(lines, error, "an element may have %d properties", PLY_PROPERTY_LIMIT);
  struct ply_property *property = &element->properties[element->property_count++];
  const char *word = lines_word(lines);
  bool list = is_word(word, "list");
  property->count_type = list ? type_named(lines_word(lines)) : NULL;
  property->type = type_named(list ? lines_word(lines) : word);
  if (!property->type || (list && !property->count_type))
    return REFUSE_LINE(lines, error,
                       "a property's type must be char, uchar, short, ushort, int, uint, float or "
                       "double");
  property->role = role_named(lines_word(lines), list);
  element->roles |= 1u << property->role;
  return true;
}

static bool read_element(struct ply_header *header, struct error *error) {
  if (header->element_count == PLY_ELEMENT_LIMIT)
    return REFUSE_LINE(&header->lines, error, "a file may have %d elements", PLY_ELEMENT_LIMIT);
  struct ply_element *element = &header->elements[header->element_count++];
  element->name = lines_word(&header->lines);
  return lines_count(&header->lines, &element->count, error);
}

static bool read_format(struct ply_header *header, struct error *error) {
  const char *word = lines_word(&header->lines);
  header->big_endian = is_word(word, "binary_big_endian");
  header->binary = header->big_endian || is_word(word, "binary_little_endian");
  return header->binary || is_word(word, "ascii") ||
         REFUSE_LINE(&header->lines, error,
                     "the format must be ascii, binary_little_endian or binary_big_endian");
}

static void read_comment(struct model_file *input, struct lines *lines) {
  if (!is_word(lines_word(lines), "TextureFile"))
    return;
  if (input->texture_name[0])
    reply_warning("only its first texture is used, and not \"%s\"", lines_remainder(lines));
  else
    text_copy(input->texture_name, sizeof input->texture_name, lines_remainder(lines));
}

// A binary body must not be normalised as text. Wide text never matches here.
static bool has_binary_body(const struct bytes *contents) {
  const uint8_t *end = memmem(contents->data, contents->size, "end_header", strlen("end_header"));
  size_t size = end ? (size_t)(end - contents->data) : 0;
  return memmem(contents->data, size, "_endian", strlen("_endian")) != NULL;
}

// Rhino ends its header's lines with CR alone, and the body's first byte may then look like LF.
static void mend_line_ends(struct bytes *contents) {
  uint8_t *end = memmem(contents->data, contents->size, "end_header", strlen("end_header"));
  bool only_returns = end > contents->data && end[-1] == '\r';
  end += strlen("end_header");
  end += strspn((const char *)end, " \t");
  for (uint8_t *at = contents->data; at <= end; at++)
    if (*at == '\r' && (at[1] != '\n' || (at == end && only_returns)))
      *at = '\n';
}

bool ply_read_header(struct model_file *input, struct ply_header *header, struct error *error) {
  if (has_binary_body(&input->contents))
    mend_line_ends(&input->contents);
  else if (!model_file_as_text(input, error))
    return false;
  char *start = (char *)input->contents.data;
  *header = (struct ply_header){.lines = {input->path, start}};
  struct lines *lines = &header->lines;
  if (!lines_next(lines) || !is_word(lines_word(lines), "ply"))
    return model_file_refuse_format(input, "it does not start with \"ply\"", error);
  for (bool ok = true; ok;) {
    if (!lines_next(lines))
      return REFUSE_LINE(lines, error, "the file is cut short: its header has no end_header");
    const char *keyword = lines_word(lines);
    if (is_word(keyword, "end_header")) {
      size_t size = input->contents.size - (size_t)(lines->next - start);
      header->bytes = (struct reader){(const uint8_t *)lines->next, size};
      return true;
    }
    if (is_word(keyword, "format"))
      ok = read_format(header, error);
    else if (is_word(keyword, "element"))
      ok = read_element(header, error);
    else if (is_word(keyword, "property"))
      ok = read_property(header, error);
    else if (is_word(keyword, "comment"))
      read_comment(input, lines);
  }
  return false;
}
