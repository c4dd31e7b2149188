#include "sim/sketches/sketch_body.h"

#include "sim/geometry/inflate.h"
#include "sim/sketches/sketch_picture.h"

#include <assert.h>

enum { DETAIL = 22, BODY_VERSION = 1 };

void sketch_inflate(const struct sketch *sketch, struct mesh *mesh, struct pixels *colors) {
  struct sketch_frame frame = sketch_frame(sketch);
  struct mask shape = sketch_shape(sketch, frame);
  *colors = sketch_colors(sketch, frame, &shape);
  mesh_inflate(&shape, DETAIL, mesh);
  mask_free(&shape);
}

// One that faces left is turned half round.
static void append_vertex(struct bytes *body, const vec3 position, const struct corner *corner,
                          float turn) {
  const float *p = position, *n = corner->normal;
  const float values[] = {turn * p[0], p[1],        turn * p[2],   turn * n[0],
                          n[1],        turn * n[2], corner->uv[0], corner->uv[1]};
  for (int k = 0; k < 8; k++)
    bytes_append_number(body, (uint16_t)lrintf(INT16_MAX * values[k]), 2);
}

cJSON *sketch_add_body(const struct sketch *sketch, struct assets *assets) {
  struct mesh mesh;
  struct pixels colors;
  sketch_inflate(sketch, &mesh, &colors);
  assert(mesh.triangle_count <= UINT16_MAX);
  struct bytes body = {0};
  const uint16_t header[8] = {BODY_VERSION, (uint16_t)mesh.vertex_count,
                              (uint16_t)mesh.triangle_count, (uint16_t)colors.width,
                              (uint16_t)colors.height};
  bytes_append(&body, header, sizeof header);
  struct corner *corners = mesh_vertex_corners(&mesh);
  for (uint32_t v = 0; v < mesh.vertex_count; v++)
    append_vertex(&body, mesh.positions[v], &corners[v], sketch->faces_left ? -1 : 1);
  for (uint32_t i = 0; i < 3 * mesh.triangle_count; i++)
    bytes_append_number(&body, mesh.triangles[i / 3][i % 3], 2);
  bytes_append(&body, colors.data, 4 * (size_t)colors.width * (size_t)colors.height);
  cJSON *reference =
      assets_add_array(assets, (struct array_layout){ELEMENT_U8, {(uint32_t)body.size}}, body.data);
  bytes_free(&body);
  free(corners);
  free(colors.data);
  mesh_free(&mesh);
  return reference;
}
