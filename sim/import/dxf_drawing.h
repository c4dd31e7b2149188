// A DXF file as a list of records, each of which is a list of numbered values.
#pragma once

#include "sim/import/model_file.h"

struct dxf_pair {
  int code;
  uint32_t line;
  double number;    // for the codes that hold one
  const char *text; // in the input's contents
};

// It starts with a pair of code 0, which gives its type.
struct dxf_record {
  const char *type, *section;
  const struct dxf_pair *pairs;
  size_t count;
};

// Those that have a name, sorted by it.
struct dxf_names {
  const struct dxf_record **records;
  size_t count;
};

// The last record is EOF.
struct dxf_drawing {
  struct dxf_pair *pairs;
  struct dxf_record *records;
  size_t record_count;
  struct dxf_names blocks, layers;
};

// Call dxf_free whether it succeeds or not.
bool dxf_parse(struct dxf_drawing *drawing, struct model_file *input, struct error *error);
void dxf_free(struct dxf_drawing *drawing);

bool dxf_is(const struct dxf_record *record, const char *type);

// These give the first value with that code. Whole numbers are cut to the range of an int.
double dxf_number(const struct dxf_record *record, int code, double fallback);
int dxf_integer(const struct dxf_record *record, int code, int fallback);
const char *dxf_text(const struct dxf_record *record, int code, const char *fallback);

// A point's coordinates have codes ten apart.
void dxf_point(const struct dxf_record *record, int code, double point[3]);

// Or NULL. Case does not matter.
const struct dxf_record *dxf_find(const struct dxf_names *names, const char *name);

// The sRGB colour that AutoCAD gives a number from 1 to 255.
void dxf_palette(int number, vec3 color);
