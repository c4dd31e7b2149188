#include "protocol/support/memory.h"
#include "sim/import/ply_header.h"
#include "sim/import/polygons.h"

#include <string.h>

struct list {
  double *values;
  size_t count, capacity;
};

struct ply_reader {
  struct model_file *input;
  struct ply_header header;
  struct polygons polygons;
  uint32_t vertex_count;
  // The current row.
  const struct ply_element *element;
  uint32_t row;
  float values[PLY_INDICES];
  double point[3]; // the first of them, unrounded
  struct list indices, uvs, ignored;
};

static bool refuse_in_row(const struct ply_reader *reader, struct error *error) {
  if (!reader->header.binary)
    return REFUSE_IN_LINE(&reader->header.lines, error);
  return REFUSE_IN(error, "%s: %s %u", reader->input->path, reader->element->name, reader->row);
}

static bool refuse_cut_short(const struct ply_reader *reader, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short: it ends at %s %u of %u",
                reader->input->path, reader->element->name, reader->row + 1,
                reader->element->count);
}

static double binary_value(struct ply_header *header, const struct ply_type *type) {
  int bit_count = type->size * 8;
  union {
    uint64_t bits;
    float narrow;
    double wide;
  } value = {reader_number(&header->bytes, type->size)};
  if (header->big_endian)
    value.bits = __builtin_bswap64(value.bits) >> (64 - bit_count);
  if (type->is_float)
    return type->size == sizeof(float) ? value.narrow : value.wide;
  bool negative = type->is_signed && value.bits >> (bit_count - 1);
  return (double)value.bits - (negative ? ldexp(1, bit_count) : 0);
}

static bool read_value(struct ply_reader *reader, const struct ply_type *type, double *value,
                       struct error *error) {
  if (!reader->header.binary)
    return lines_number(&reader->header.lines, value, error);
  *value = binary_value(&reader->header, type);
  return !reader->header.bytes.overrun || refuse_cut_short(reader, error);
}

static bool read_list(struct ply_reader *reader, const struct ply_property *property,
                      struct error *error) {
  struct list *list = property->role == PLY_INDICES      ? &reader->indices
                      : property->role == PLY_CORNER_UVS ? &reader->uvs
                                                         : &reader->ignored;
  double count;
  if (!read_value(reader, property->count_type, &count, error))
    return false;
  if (!(count >= 0) || count != floor(count)) {
    error_set(error, ERROR_BAD_FILE, "a list cannot be %g long", count);
    return refuse_in_row(reader, error);
  }
  for (list->count = 0; (double)list->count < count; list->count++) {
    list->values = reserve(list->values, &list->capacity, list->count + 1, sizeof(double));
    if (!read_value(reader, property->type, &list->values[list->count], error))
      return false;
  }
  return true;
}

static bool read_single(struct ply_reader *reader, const struct ply_property *property,
                        struct error *error) {
  double value;
  if (!read_value(reader, property->type, &value, error))
    return false;
  if (property->role >= PLY_RED && property->role < PLY_U && !property->type->is_float)
    value /= property->type->size == 2 ? UINT16_MAX : UINT8_MAX;
  reader->values[property->role] = value;
  if (property->role >= PLY_X && property->role < PLY_NORMAL_X)
    reader->point[property->role - PLY_X] = value;
  return true;
}

static bool read_row(struct ply_reader *reader, struct error *error) {
  if (!reader->header.binary && !lines_next(&reader->header.lines))
    return refuse_cut_short(reader, error);
  reader->indices.count = reader->uvs.count = 0;
  for (uint32_t i = 0; i < reader->element->property_count; i++) {
    const struct ply_property *property = &reader->element->properties[i];
    if (!(property->count_type ? read_list : read_single)(reader, property, error))
      return false;
  }
  return true;
}

static bool has(const struct ply_reader *reader, enum ply_role role) {
  return reader->element->roles >> role & 1;
}

static bool add_vertex(struct ply_reader *reader, struct error *error) {
  if (!has(reader, PLY_X) || !has(reader, PLY_X + 1))
    return REFUSE(error, ERROR_BAD_FILE, "its vertices have no x and y properties");
  struct polygon_vertex vertex = BLANK_POLYGON_VERTEX;
  glm_vec3_copy(reader->values + PLY_NORMAL_X, vertex.normal);
  glm_vec2_copy(reader->values + PLY_U, vertex.uv);
  if (has(reader, PLY_RED))
    glm_vec3_copy(reader->values + PLY_RED, vertex.color);
  reader->polygons.has_uv |= has(reader, PLY_U);
  reader->vertex_count++;
  return polygons_add_vertex(&reader->polygons, reader->input, reader->point, vertex, error);
}

static bool add_face(struct ply_reader *reader, struct error *error) {
  struct polygon face = {reader->indices.values, reader->indices.count, reader->vertex_count};
  face.color = has(reader, PLY_RED) ? reader->values + PLY_RED : NULL;
  face.uvs = reader->uvs.count == reader->indices.count * 2 ? reader->uvs.values : NULL;
  return polygons_add_face(&reader->polygons, face, error);
}

// An index of -1 starts a new strip.
static bool add_strips(struct ply_reader *reader, struct error *error) {
  const double *at = reader->indices.values;
  for (size_t i = 0, length = 0; i < reader->indices.count; i++) {
    length = at[i] == -1 ? 0 : length + 1;
    if (length < 3)
      continue;
    double corners[] = {at[i - 1 - length % 2], at[i - 2 + length % 2], at[i]};
    if (!polygons_add_face(&reader->polygons, (struct polygon){corners, 3, reader->vertex_count},
                           error))
      return false;
  }
  return true;
}

static bool read_element(struct ply_reader *reader, struct error *error) {
  const char *name = reader->element->name;
  bool (*add)(struct ply_reader *, struct error *) = !strcasecmp(name, "vertex")      ? add_vertex
                                                     : !strcasecmp(name, "face")      ? add_face
                                                     : !strcasecmp(name, "tristrips") ? add_strips
                                                                                      : NULL;
  memset(reader->values, 0, sizeof reader->values);
  memset(reader->point, 0, sizeof reader->point);
  uint32_t row_count = reader->element->property_count ? reader->element->count : 0;
  for (reader->row = 0; reader->row < row_count; reader->row++) {
    if (!read_row(reader, error))
      return false;
    if (add && !add(reader, error))
      return refuse_in_row(reader, error);
    if (!model_file_check_triangles(reader->input, reader->polygons.triangle_count, error))
      return false;
  }
  return true;
}

bool prepare_ply(struct model_file *input, struct error *error) {
  struct ply_reader reader = {input};
  bool ok = ply_read_header(input, &reader.header, error);
  const struct ply_element *elements = reader.header.elements;
  for (uint32_t i = 0; ok && i < reader.header.element_count; i++)
    if (!strcasecmp(elements[i].name, "face"))
      ok = model_file_check_triangles(input, elements[i].count, error);
  for (uint32_t i = 0; ok && i < reader.header.element_count; i++) {
    reader.element = &elements[i];
    ok = read_element(&reader, error);
  }
  ok = ok && polygons_finish(&reader.polygons, input, error);
  polygons_free(&reader.polygons);
  free(reader.indices.values);
  free(reader.uvs.values);
  free(reader.ignored.values);
  return ok;
}
