// The parts of the header's reader.
#pragma once

#include "sim/isf/header.h"

bool isf_read_inputs(struct isf_header *header, struct error *error);

// After the inputs, which their sizes may name.
bool isf_read_passes(struct isf_header *header, struct error *error);

// NULL passes for an empty one.
bool isf_expect_list(const struct isf_header *header, const cJSON *list, int limit,
                     struct error *error);

// The text under a key that the object must have.
bool isf_need_text(const struct isf_header *header, const cJSON *object, const char *key,
                   const char **text, struct error *error);

// True and false count as 1 and 0, and a number may stand in quotes.
bool isf_to_number(const cJSON *value, double *number);
