// Guests' sketches. Whatever is accepted must give a closed body.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/shared.h"
#include "sim/geometry/topology.h"
#include "sim/sketches/sketch_body.h"

static void check_and_free(struct mesh *mesh) {
  struct topology topology = mesh_topology(mesh);
  assert(topology.closed && topology.manifold && topology.parts == 1 && topology.genus == 0);
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    assert(glm_vec3_norm(mesh->positions[v]) < 1);
  mesh_free(mesh);
}

static void take_sketch(const cJSON *json) {
  struct error error;
  struct sketch *sketch = sketch_from_json(json, &error);
  if (!sketch)
    return;
  struct mesh mesh;
  struct pixels colors;
  sketch_inflate(sketch, &mesh, &colors);
  assert(mesh.triangle_count <= UINT16_MAX);
  check_and_free(&mesh);
  free(colors.data);

  cJSON *saved = sketch_to_json(sketch);
  struct sketch *restored = sketch_from_json(saved, &error);
  assert(restored && restored->faces_left == sketch->faces_left);
  cJSON_Delete(saved);
  shared_release(restored);
  shared_release(sketch);
}

// What starts with a zero is taken as an outline of two bytes a point, which mutates into more
// shapes.
void fuzz_sketches(struct reader input) {
  struct json_document document;
  if (json_parse(&document, NULL, input.data, input.size, &(struct error){0})) {
    take_sketch(document.root);
    json_free(&document);
  } else if (input.size && input.data[0] == 0) {
    cJSON *json = cJSON_CreateObject(), *outline = cJSON_AddArrayToObject(json, "outline");
    for (size_t at = 1; at + 1 < input.size; at += 2)
      cJSON_AddItemToArray(outline,
                           cJSON_CreateIntArray((int[]){input.data[at], input.data[at + 1]}, 2));
    take_sketch(json);
    cJSON_Delete(json);
  }
}
