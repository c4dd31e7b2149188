#include "sim/shader/program.h"

#include "protocol/support/memory.h"
#include "sim/import/image.h"
#include "sim/shader/source.h"
#include "sim/shader/words.h"

#include <stdlib.h>

enum { AUDIO_CHANNELS = 2 };

static bool add_variant(struct shader_program *program, const struct isf_file *file, int pass,
                        bool *reads_pass_index, struct error *error) {
  struct shader_source source;
  GLuint linked = 0;
  if (shader_source_make(&source, file, pass, error)) {
    const struct isf_stage stages[] = {
        {GL_FRAGMENT_SHADER, file->main.path, (char *)source.fragment.data},
        {GL_VERTEX_SHADER, file->vertex.text.data ? file->vertex.path : file->main.path,
         (char *)source.vertex.data}};
    linked = isf_program_build(stages, 2, error);
  }
  shader_source_free(&source);
  if (!linked) {
    words_restore(error->message);
    return false;
  }
  *reads_pass_index = source.reads_pass_index;
  program->is_shadertoy = source.is_shadertoy;
  program->knows_room = source.knows_room;
  program->leaves_gaps = source.leaves_gaps;
  struct shader_variant *variant = &program->variants[program->variant_count++];
  bool has_mouse = source.is_shadertoy && !isf_header_has(&file->header, "iMouse");
  variant->render_size = glGetUniformLocation(linked, "RENDERSIZE");
  variant->reads_surface = glGetUniformLocation(linked, "fc_places") >= 0 ||
                           glGetUniformLocation(linked, "fc_normals") >= 0;
  variant->mouse = has_mouse ? glGetUniformLocation(linked, "iMouse") : -1;
  isf_uniforms_find(&variant->uniforms, linked, &file->header, words_rename);
  return true;
}

static bool compile(struct shader_program *program, const struct isf_file *file, bool per_pass,
                    struct error *error) {
  bool differ = true;
  for (int pass = 0; differ && pass < (per_pass ? file->header.pass_count : 1); pass++)
    if (!add_variant(program, file, per_pass ? pass : -1, &differ, error))
      return false;
  return true;
}

static int give_unit(const struct shader_program *program, const char *name, int *used) {
  struct bytes renamed = {0};
  bool any = false;
  words_rename(name, &renamed);
  for (int i = 0; i < program->variant_count; i++) {
    GLuint linked = program->variants[i].uniforms.program;
    GLint location = glGetUniformLocation(linked, (char *)renamed.data);
    glProgramUniform1i(linked, location, *used);
    any |= location >= 0;
  }
  bytes_free(&renamed);
  return any ? (*used)++ : -1;
}

static void give_units(struct shader_program *program, const struct isf_header *header) {
  struct shader_units *units = &program->units;
  int used = 0;
  for (int i = 0; i < header->input_count; i++)
    units->inputs[i] =
        header->inputs[i].type < ISF_IMAGE ? -1 : give_unit(program, header->inputs[i].name, &used);
  for (int i = 0; i < header->import_count; i++)
    units->imports[i] = give_unit(program, header->imports[i].name, &used);
  for (int i = 0; i < header->buffer_count; i++)
    units->buffers[i] = give_unit(program, header->buffers[i].name, &used);
  units->places = give_unit(program, "fc_places", &used);
  units->normals = give_unit(program, "fc_normals", &used);
  units->presence = give_unit(program, "fc_presenceMap", &used);
}

// A wave rests at 0.5, and a spectrum at 0.
static GLuint make_silence(struct gpu *gpu, const struct isf_input *input) {
  size_t count = (size_t)4 * AUDIO_CHANNELS * (size_t)input->samples;
  float *values = allocate(count, sizeof *values);
  for (size_t i = 0; i < count; i++)
    values[i] = i % 4 == 3 ? 1 : input->type == ISF_AUDIO ? 0.5f : 0;
  GLuint texture = gpu_texture(gpu, GL_RGBA16F, input->samples, AUDIO_CHANNELS, GL_LINEAR);
  if (texture)
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, input->samples, AUDIO_CHANNELS, GL_RGBA, GL_FLOAT,
                    values);
  free(values);
  return texture;
}

static bool import_image(GLuint *texture, const struct bytes *file, struct gpu *gpu,
                         struct error *error) {
  struct pixels pixels;
  if (!image_decode(file, 4, IMAGE_SIDE_LIMIT, &pixels, error))
    return false;
  *texture = gpu_texture(gpu, GL_RGBA8, pixels.width, pixels.height, GL_LINEAR);
  for (int row = 0; *texture && row < pixels.height; row++)
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, pixels.height - 1 - row, pixels.width, 1, GL_RGBA,
                    GL_UNSIGNED_BYTE, pixels.data + (size_t)4 * (size_t)pixels.width * (size_t)row);
  free(pixels.data);
  return true;
}

bool shader_program_build(struct shader_program *program, const struct isf_file *file,
                          bool per_pass, struct gpu *gpu, struct error *error) {
  ASSERT_CURRENT(gpu);
  const struct isf_header *header = &file->header;
  *program = (struct shader_program){0};
  if (!compile(program, file, per_pass, error)) {
    shader_program_free(program);
    return false;
  }
  give_units(program, header);
  for (int i = 0; i < header->input_count; i++)
    if (header->inputs[i].type > ISF_IMAGE)
      program->silences[i] = make_silence(gpu, &header->inputs[i]);
  for (int i = 0; i < header->import_count; i++) {
    if (!import_image(&program->imports[i], &file->imports[i], gpu, error)) {
      shader_program_free(program);
      return REFUSE_IN(error, "%s:%d: %s", file->main.path, header->imports[i].line,
                       header->imports[i].path);
    }
  }
  return true;
}

void shader_program_free(struct shader_program *program) {
  for (int i = 0; i < program->variant_count; i++)
    glDeleteProgram(program->variants[i].uniforms.program);
  glDeleteTextures(ISF_IMAGE_LIMIT, program->imports);
  glDeleteTextures(ISF_INPUT_LIMIT, program->silences);
  *program = (struct shader_program){0};
}
