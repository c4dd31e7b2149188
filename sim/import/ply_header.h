// What a PLY file's header says about its body.
#pragma once

#include "sim/import/lines.h"
#include "sim/import/model_file.h"

enum { PLY_ELEMENT_LIMIT = 16, PLY_PROPERTY_LIMIT = 128 };

// Single values come first, and index an array.
enum ply_role {
  PLY_OTHER,
  PLY_X,
  PLY_NORMAL_X = PLY_X + 3,
  PLY_RED = PLY_NORMAL_X + 3,
  PLY_U = PLY_RED + 3,
  PLY_INDICES = PLY_U + 2,
  PLY_CORNER_UVS,
};

struct ply_type {
  const char *name, *other_name;
  uint8_t size;
  bool is_signed, is_float;
};

struct ply_property {
  const struct ply_type *type;
  const struct ply_type *count_type; // NULL unless it is a list
  enum ply_role role;
};

struct ply_element {
  const char *name;
  uint32_t count, property_count;
  uint32_t roles; // a bit for each that it has
  struct ply_property properties[PLY_PROPERTY_LIMIT];
};

// It points into the input's contents.
struct ply_header {
  bool binary, big_endian;
  struct ply_element elements[PLY_ELEMENT_LIMIT];
  uint32_t element_count;
  struct lines lines;  // the body, when it is text
  struct reader bytes; // the body, when it is binary
};

bool ply_read_header(struct model_file *input, struct ply_header *header, struct error *error);
