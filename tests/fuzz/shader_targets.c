// Users' shaders: the header, the parameters that it gives, and the GLSL that is made of the rest.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "sim/isf/program.h"
#include "sim/shader/source.h"

#include <math.h>
#include <stdlib.h>

static void check_values(const struct isf_file *file) {
  const struct isf_header *header = &file->header;
  void *values = allocate(1, file->code.table.struct_size);
  params_set_initial(&file->code.table, values); // which asserts that every default is in range
  double variables[2 + ISF_INPUT_LIMIT] = {640, 360};
  for (int i = 0; i < header->input_count; i++) {
    double numbers[4] = {0};
    for (int k = isf_input_numbers(file, i, values, numbers) - 1; k >= 0; k--)
      assert(isfinite((float)numbers[k]));
    variables[2 + i] = numbers[0];
    assert(!file->params[i] ||
           params_find(&file->code.table, file->params[i]->name) == file->params[i]);
  }
  for (int i = 0; i < header->buffer_count; i++) {
    int size[2];
    isf_buffer_size(&header->buffers[i], variables, 4096, size);
    assert(SMALLER(size[0], size[1]) >= 1 && LARGER(size[0], size[1]) <= 4096);
  }
  assert(header->pass_count >= 1);
  for (int i = 0; i < header->pass_count; i++)
    assert(header->passes[i].buffer < header->buffer_count);
  free(values);
}

// A fragment shader, and then a vertex shader, which also serves as a compiler's log.
void fuzz_shaders(struct reader input) {
  struct bytes fragment = next_text(&input), vertex = next_text(&input);
  const struct embedded_file files[] = {
      {"a.fs", (char *)fragment.data, fragment.size},
      {"files/a.png", "", 0},
      {vertex.size ? "a.vs" : NULL, (char *)vertex.data, vertex.size},
      {0}};
  struct error error;
  const struct isf_file *file = isf_file_read(
      &(struct user_code_request){"a.fs", &(struct param_table){0}, files}, true, &error);
  if (file) {
    struct shader_source source;
    check_values(file);
    shader_source_make(&source, file, (int)(fragment.size % 2) - 1, &error);
    shader_source_free(&source);
  }
  isf_explain_log("a.fs", (char *)vertex.data, &error);
  shared_release(file);
  bytes_free(&fragment);
  bytes_free(&vertex);
}
