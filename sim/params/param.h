// A parameter is described once, in a table. The row drives show files, --set, events, the pages'
// controls and the reference.
#pragma once

#include "protocol/support/file.h"
#include "protocol/support/json.h"

enum param_type {
  PARAM_NUMBER,  // double
  PARAM_INTEGER, // int
  PARAM_SWITCH,  // bool
  PARAM_CHOICE,  // int, an index into `choices`
  PARAM_VECTOR,  // struct param_vector
  PARAM_COLOR,   // double[3], sRGB
  PARAM_TEXT,    // param_text; with `choices`, a list of those, with commas between
  PARAM_FILE,    // param_text; only show files and flags can set it, and clients never see it
  PARAM_POINTS,  // struct param_points
  PARAM_RGBA,    // double[4], from 0 to 1
  PARAM_TRIGGER, // bool; a button, which is true for one tick and never kept
};

typedef char param_text[PATH_CAPACITY];

// `count` is 0 when it is not set. A single number fills all three values.
struct param_vector {
  double value[3];
  int count;
};

enum { PARAM_POINT_LIMIT = 64 };
struct param_points {
  double value[PARAM_POINT_LIMIT][3];
  int count;
};

struct param {
  const char *name;
  size_t offset;
  enum param_type type;
  const char *initial; // as for --set; NULL leaves a vector, text or file unset
  double low, high;
  const char *unit;
  const char *help;
  bool rebuild;               // a change loads the scene again; others take effect at the next tick
  const char *const *choices; // ends with NULL
  int fewest, most;           // numbers in a vector; 3 when left out
  const int *choice_numbers;  // for an integer with `choices`: what each of them stands for
  const char *label;          // shown in place of the name, or NULL
  bool or_simulation;         // a file that may instead be a simulation's name
};

// Starts a row. PARAMS_STRUCT names the struct that the table fills.
#define PARAM(member) #member, offsetof(PARAMS_STRUCT, member)

struct param_table {
  const struct param *rows;
  size_t count;
  size_t struct_size;
};

#define PARAM_TABLE(rows) \
  { rows, sizeof(rows) / sizeof((rows)[0]), sizeof(PARAMS_STRUCT) }

// Below, `values` is the struct that the row's table fills.

void params_set_initial(const struct param_table *table, void *values);
const struct param *params_find(const struct param_table *table, const char *name);

// Leaves the value alone on failure. Files are taken relative to the file `beside`, if not NULL.
bool param_read(const struct param *param, void *values, const cJSON *json, const char *beside,
                struct error *error);

// Text as typed after --set: JSON, numbers with commas between, or bare text.
cJSON *param_text_to_json(const struct param *param, const char *text);

cJSON *param_to_json(const struct param *param, const void *values);
size_t param_size(const struct param *param);
void param_copy(const struct param *param, void *to, const void *from);
bool param_equal(const struct param *param, const void *a, const void *b);

// Whether the value of a row that takes a file or a simulation's name is the latter. Names have no
// dots or slashes, so a file without an extension is written "./name".
bool param_names_simulation(const char *text);

// How many doubles at the row's offset can be faded: 0 to 4.
int param_fadeable_count(const struct param *param);

// The row itself, for building controls.
cJSON *param_describe(const struct param *param);

static inline void param_vector_to_floats(const struct param_vector *vector, float out[3]) {
  for (int i = 0; i < 3; i++)
    out[i] = (float)vector->value[i];
}
