// Users' data files. Where the name picks the format, it is the input's first part.
#include "tests/fuzz/fuzz.h"

#include "sim/import/model_file.h"
#include "sim/import/terrain.h"
#include "sim/import/volume.h"

#include <math.h>
#include <stdlib.h>

void fuzz_terrain(struct reader input) {
  struct bytes name = next_text(&input), file = next_text(&input);
  struct height_field field;
  if (terrain_parse((char *)name.data, &file, &field, NULL, &(struct error){0})) {
    assert(field.columns >= 2 && field.rows >= 2);
    assert(field.cell[0] > 0 && field.cell[1] > 0 && isfinite(field.cell[0] + field.cell[1]));
    for (size_t i = 0; i < height_field_count(&field); i++)
      assert(isfinite(field.heights[i]));
    height_field_free(&field);
  }
  bytes_free(&name);
  bytes_free(&file);
}

void fuzz_volumes(struct reader input) {
  struct volume volume;
  if (!volume_decode(input.data, input.size, &volume, &(struct error){0}))
    return;
  assert(isfinite(volume.min) && isfinite(volume.max));
  for (size_t i = 0; i < (size_t)volume.size[0] * volume.size[1] * volume.size[2]; i++)
    assert(volume.values[i] >= volume.min && volume.values[i] <= volume.max);
  free(volume.values);
}

// Only what comes before Assimp, which is another project's and runs in a process of its own.
void fuzz_models(struct reader input) {
  struct bytes name = next_text(&input);
  struct error error;
  struct model_file model = {"model", format_of((char *)name.data, &error), next_text(&input)};
  struct mesh mesh = {0};
  if (model.format && model.contents.size && model.format->prepare)
    model.format->prepare(&model, &error);
  else if (model.format && model.contents.size && model.format->read(&model, &mesh, &error))
    for (uint32_t i = 0; i < 3 * mesh.triangle_count; i++)
      assert(mesh.triangles[i / 3][i % 3] < mesh.vertex_count);
  mesh_free(&mesh);
  model_file_free(&model);
  bytes_free(&name);
}

// The real one writes to the importer's pipe, whose number here is that of libFuzzer's log.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
void __wrap_reply_warning(const char *format, ...) {
  (void)format;
}
