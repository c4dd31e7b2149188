// Checks shared by the readers of show and room files. Errors give file, line and key.
#pragma once

#include "sim/params/formula.h"

bool expect_object(const struct json_document *document, const cJSON *value, struct error *error);
bool expect_text(const struct json_document *document, const cJSON *value, struct error *error);

// Whether the member's key can name something: it will stand in paths, addresses and file names.
bool expect_name(const struct json_document *document, const cJSON *member, struct error *error);

struct table_target {
  const struct param_table *table;
  void *values;
  const struct formula_scope *scope; // or NULL, to take no formulas
};

// Reads an object whose keys are rows of the tables, or among `other_keys`, which ends with NULL
// and is left to the caller.
bool read_members(const struct json_document *document, const cJSON *object,
                  const char *const *other_keys, const struct table_target *targets,
                  int target_count, struct error *error);

// For an error that some other function has set.
#define REFUSE_HERE(document, value, error) (json_locate(document, value, error), false)
