#include "sim/import/polygons.h"

#include "protocol/support/memory.h"

#include <inttypes.h>

static uint32_t append_vertex(struct polygons *polygons, struct polygon_vertex vertex) {
  polygons->vertices = reserve(polygons->vertices, &polygons->vertex_capacity,
                               polygons->vertex_count + 1, sizeof vertex);
  polygons->vertices[polygons->vertex_count] = vertex;
  return polygons->vertex_count++;
}

bool polygons_add_vertex(struct polygons *polygons, const struct model_file *input,
                         const double point[3], struct polygon_vertex vertex, struct error *error) {
  if (!model_file_from_origin(input, point, vertex.position, error))
    return false;
  append_vertex(polygons, vertex);
  return true;
}

// A copy of a vertex that has the face's own colour and texture coordinates. Welding joins it
// again.
static uint32_t add_corner(struct polygons *polygons, const struct polygon *face, uint32_t corner) {
  struct polygon_vertex vertex = polygons->vertices[(uint32_t)face->indices[corner]];
  for (int i = 0; face->color && i < 3; i++)
    vertex.color[i] = face->color[i];
  for (int i = 0; face->uvs && i < 2; i++)
    vertex.uv[i] = face->uvs[corner * 2 + i];
  polygons->has_uv |= face->uvs != NULL;
  return append_vertex(polygons, vertex);
}

bool polygons_add_face(struct polygons *polygons, struct polygon face, struct error *error) {
  if (face.size < 3)
    return true;
  bytes_append_number(&polygons->faces, face.size, sizeof(uint32_t));
  for (uint32_t corner = 0; corner < face.size; corner++) {
    double index = face.indices[corner];
    if (!(index >= 0 && index < face.index_limit) || index != floor(index))
      return REFUSE(error, ERROR_BAD_FILE,
                    "a face uses vertex %.10g, but there are %u, counted from 0", index,
                    face.index_limit);
    uint32_t vertex =
        face.color || face.uvs ? add_corner(polygons, &face, corner) : (uint32_t)index;
    bytes_append_number(&polygons->faces, vertex, sizeof vertex);
  }
  polygons->face_count++;
  polygons->triangle_count += face.size - 2;
  return true;
}

bool polygons_finish(const struct polygons *polygons, struct model_file *input,
                     struct error *error) {
  static const char *const properties[] = {"x",   "y",     "z",    "nx", "ny", "nz",
                                           "red", "green", "blue", "s",  "t"};
  if (!polygons->face_count)
    return model_file_refuse_no_surface(input, error);
  size_t property_count = COUNT_OF(properties) - (polygons->has_uv ? 0 : 2);
  struct bytes out = {0};
  // Alpha leads, because Assimp takes a first byte that looks like a line end for the header's.
  bytes_print(&out, "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n",
              polygons->vertex_count);
  bytes_print(&out, "property uchar alpha\n");
  for (size_t i = 0; i < property_count; i++)
    bytes_print(&out, "property float %s\n", properties[i]);
  bytes_print(&out, "element face %" PRIu64 "\n", polygons->face_count);
  bytes_print(&out, "property list uint uint vertex_indices\nend_header\n");
  for (size_t i = 0; i < polygons->vertex_count; i++) {
    bytes_append_number(&out, UINT8_MAX, 1);
    bytes_append(&out, &polygons->vertices[i], property_count * sizeof(float));
  }
  bytes_append(&out, polygons->faces.data, polygons->faces.size);
  model_file_replace(input, out);
  input->prepared_from_origin = true;
  return true;
}

void polygons_free(struct polygons *polygons) {
  free(polygons->vertices);
  bytes_free(&polygons->faces);
  *polygons = (struct polygons){0};
}
