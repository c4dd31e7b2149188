// A glTF accessor's numbers, however they are stored.
#pragma once

#include "sim/import/gltf_file.h"

enum { GLTF_COUNT_LIMIT = 3 * MESH_TRIANGLE_LIMIT };

// The first `width` components of each item, as doubles, or NULL with an error. If `*count` is not
// 0, there must be that many items. The caller frees the result.
void *gltf_read_accessor(struct gltf *gltf, const cJSON *reference, size_t width, uint32_t *count,
                         struct error *error);

// The whole number that stands for 1 in that accessor, or 1 if it is not normalised.
double gltf_accessor_unit(const cJSON *accessor);
