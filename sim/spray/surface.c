#include "sim/spray/surface.h"

#include "protocol/support/memory.h"
#include "sim/spray/params.h"

#include <string.h>
#include <xxhash.h>

static const char magic[8] = "FCSURFAC";
enum { VERSION = 1, CHECKSUM_SIZE = 8 };

void surface_encode(const struct surface *surface, struct bytes *out) {
  bytes_append(out, magic, sizeof magic);
  bytes_append_number(out, VERSION, 4);
  bytes_append_number(out, surface->side, 4);
  bytes_append_number(out, (uint64_t)surface->count, 4);
  for (int m = 0; m < surface->count; m++) {
    const struct mesh *mesh = surface->meshes[m];
    bytes_append(out, surface->names[m], NAME_CAPACITY);
    bytes_append_number(out, mesh->vertex_count, 4);
    bytes_append_number(out, mesh->triangle_count, 4);
    bytes_append(out, mesh->positions, mesh->vertex_count * sizeof(vec3));
    for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
      bytes_append_number(out, mesh->triangles[i / 3][i % 3], 4);
      bytes_append(out, mesh->corners[i / 3][i % 3].atlas_uv, sizeof(vec2));
    }
  }
  bytes_append_number(out, XXH3_64bits(out->data, out->size), CHECKSUM_SIZE);
}

uint64_t surface_checksum(const struct bytes *file) {
  struct reader end = {file->data + file->size - CHECKSUM_SIZE, CHECKSUM_SIZE};
  return reader_number(&end, CHECKSUM_SIZE);
}

static bool read_floats(struct reader *reader, float *out, size_t count, float limit) {
  reader_copy(reader, out, count * sizeof *out);
  bool ok = !reader->overrun;
  for (size_t i = 0; i < count; i++)
    ok &= fabsf(out[i]) <= limit;
  return ok;
}

static bool read_mesh(struct reader *reader, struct mesh *mesh) {
  uint64_t vertex_count = reader_number(reader, 4), triangle_count = reader_number(reader, 4);
  bool ok = triangle_count && triangle_count <= MESH_TRIANGLE_LIMIT;
  for (uint64_t v = 0; ok && v < vertex_count; v++) {
    vec3 position;
    ok = read_floats(reader, position, 3, 1e15f);
    mesh_add_vertex(mesh, position);
  }
  for (uint64_t i = 0; ok && i < 3 * triangle_count; i++) {
    if (i % 3 == 0)
      mesh_add_triangle(mesh, 0, 0, 0);
    uint32_t vertex = mesh->triangles[i / 3][i % 3] = (uint32_t)reader_number(reader, 4);
    ok = vertex < vertex_count && read_floats(reader, mesh->corners[i / 3][i % 3].atlas_uv, 2, 2);
  }
  return ok;
}

bool surface_decode(struct surface *surface, const struct bytes *file, struct error *error) {
  *surface = (struct surface){0};
  if (file->size < sizeof magic + CHECKSUM_SIZE || memcmp(file->data, magic, sizeof magic) != 0)
    return REFUSE(error, ERROR_BAD_FILE, "it is not the surface of a painting");
  struct reader reader = {file->data + sizeof magic, file->size - sizeof magic - CHECKSUM_SIZE};
  uint32_t version = (uint32_t)reader_number(&reader, 4);
  if (version != VERSION)
    return REFUSE(error, ERROR_UNSUPPORTED, "it is of version %u, and this program reads %d",
                  version, VERSION);
  surface->side = (uint32_t)reader_number(&reader, 4);
  uint64_t count = reader_number(&reader, 4);
  bool ok = surface_checksum(file) == XXH3_64bits(file->data, file->size - CHECKSUM_SIZE) &&
            surface->side >= 2 && surface->side <= RESOLUTION_LIMIT && count <= OBJECT_LIMIT;
  while (ok && surface->count < (int)count) {
    int m = surface->count++;
    reader_copy(&reader, surface->names[m], NAME_CAPACITY);
    surface->meshes[m] = allocate(1, sizeof(struct mesh));
    ok = !surface->names[m][NAME_CAPACITY - 1] && read_mesh(&reader, surface->meshes[m]);
  }
  return (ok && !reader.size) || REFUSE(error, ERROR_BAD_FILE, "it is damaged or cut short");
}

void surface_free(struct surface *surface) {
  for (int m = 0; m < surface->count; m++) {
    mesh_free(surface->meshes[m]);
    free(surface->meshes[m]);
  }
  surface->count = 0;
}
