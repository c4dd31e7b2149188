// Collects what a PLY, OFF or DXF file holds, and hands it to Assimp as the plainest binary PLY.
// Assimp aborts on some valid layouts, and drops large faces and what belongs to a face's corners.
#pragma once

#include "sim/import/model_file.h"

struct polygon_vertex {
  vec3 position, normal, color;
  vec2 uv;
};
#define BLANK_POLYGON_VERTEX ((struct polygon_vertex){.color = {1, 1, 1}})

// Zero is empty.
struct polygons {
  struct polygon_vertex *vertices;
  size_t vertex_count, vertex_capacity;
  struct bytes faces;
  uint64_t face_count, triangle_count;
  bool has_uv;
};

// The errors of these two leave the place to the caller.
bool polygons_add_vertex(struct polygons *polygons, const struct model_file *input,
                         const double point[3], struct polygon_vertex vertex, struct error *error);

struct polygon {
  const double *indices; // into the file's own vertices, of which there are `index_limit`
  uint32_t size, index_limit;
  const float *color; // or NULL
  const double *uvs;  // two for each corner, or NULL
};
bool polygons_add_face(struct polygons *polygons, struct polygon face, struct error *error);

// Makes them the input's contents.
bool polygons_finish(const struct polygons *polygons, struct model_file *input,
                     struct error *error);
void polygons_free(struct polygons *polygons);
