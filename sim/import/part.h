// A piece of a model as its file gives it, and its placing in the one mesh that they all become.
#pragma once

#include "sim/import/model_file.h"
#include "sim/import/transform.h"

// It owns its arrays. Those by vertex, other than the positions, may be NULL.
struct part {
  uint32_t vertex_count, triangle_count, material;
  double (*positions)[3], (*normals)[3];
  double (*colors)[3];     // linear
  double (*uvs)[2];        // (0, 0) is an image's upper left
  struct transform *poses; // from a skin; they take the place of the part's own transform
  uint32_t (*triangles)[3];
};

// The error leaves the place to the caller.
bool part_place(const struct part *part, struct transform transform, const struct model_file *input,
                struct mesh *mesh, struct error *error);
void part_free(struct part *part);

// Gives a corner texture coordinates, unless they are absurd.
void corner_set_uv(struct corner *corner, const double uv[2]);
