// One frame of a user's shader.
#include "sim/engine/scene.h"
#include "sim/shader/shader.h"

#include <string.h>
#include <time.h>

enum { TOUCH_BINDING = 0, PEOPLE_BINDING = 1 };
#define YEAR_2000 946684800

static GLuint image_named(struct shader *shader, const char *name) {
  for (int i = 0; i < shader->image_count; i++)
    if (!strcmp(shader->images[i].name, name))
      return picture_input_take(shader->images[i].input).texture;
  return shader->blank.texture;
}

static void bind_texture(int unit, GLuint texture) {
  if (unit < 0)
    return;
  glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
  glBindTexture(GL_TEXTURE_2D, texture);
}

// Shadertoy's channels repeat.
static void bind_samplers(const struct shader *shader, const struct isf_header *header,
                          GLuint sampler) {
  for (int i = 0; shader->program.is_shadertoy && i < header->input_count; i++)
    if (shader->program.units.inputs[i] >= 0 && !strncmp(header->inputs[i].name, "iChannel", 8))
      glBindSampler((GLuint)shader->program.units.inputs[i], sampler);
}

// Places take 48 bytes a texel, which is spared where only passes into small buffers read them.
static struct picture *picture_for_places(struct shader *shader, const struct isf_header *header) {
  for (int i = 0; i < header->pass_count; i++) {
    int buffer = header->passes[i].buffer;
    const int *size = buffer < 0 ? shader->output.size : shader->buffers.items[buffer].front.size;
    if (shader_variant_of(&shader->program, i)->reads_surface &&
        (size[0] > shader->coarse.columns || size[1] > shader->coarse.rows))
      return &shader->picture;
  }
  return &shader->coarse;
}

// Taking a picture may bind others, so all are taken first.
static void bind_textures(struct shader *shader, const struct isf_header *header) {
  const struct shader_program *program = &shader->program;
  const struct shader_units *units = &program->units;
  GLuint inputs[ISF_INPUT_LIMIT] = {0};
  for (int i = 0; i < header->input_count; i++)
    if (units->inputs[i] >= 0)
      inputs[i] = header->inputs[i].type == ISF_IMAGE ? image_named(shader, header->inputs[i].name)
                                                      : program->silences[i];
  if (units->places >= 0 || units->normals >= 0) {
    struct picture_surface surface = picture_surface(picture_for_places(shader, header));
    bind_texture(units->places, surface.points);
    bind_texture(units->normals, surface.normals);
  }
  bind_texture(units->presence, shader->people.map);
  for (int i = 0; i < header->input_count; i++)
    bind_texture(units->inputs[i], inputs[i]);
  for (int i = 0; i < header->import_count; i++)
    bind_texture(units->imports[i], program->imports[i]);
  for (int i = 0; i < header->buffer_count; i++)
    bind_texture(units->buffers[i], shader->buffers.items[i].front.texture);
}

// A show that is served, and so has a guard, tells the real time. Other runs must repeat.
static double date_at_first_frame(const struct simulation *simulation) {
  const struct shader *shader = simulation->state;
  const struct scene_setup *setup = &simulation->scene->setup;
  if (!setup->guard)
    return YEAR_2000;
  struct timespec now;
  struct tm local;
  clock_gettime(CLOCK_REALTIME, &now);
  localtime_r(&now.tv_sec, &local);
  return (double)(now.tv_sec + local.tm_gmtoff) + (double)now.tv_nsec * 1e-9 -
         (double)shader->frame / setup->rate;
}

static void draw_pass(struct shader *shader, int index, const struct target *target) {
  const struct shader_program *program = &shader->program;
  const float width = (float)target->size[0], height = (float)target->size[1];
  const float *mouse = shader->touches.mouse;
  const struct shader_variant *variant = shader_variant_of(program, index);
  glUseProgram(variant->uniforms.program);
  glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
  glViewport(0, 0, target->size[0], target->size[1]);
  if (program->leaves_gaps)
    glClearBufferfv(GL_COLOR, 0, (const GLfloat[4]){0});
  glUniform1i(variant->uniforms.pass_index, index);
  glUniform2f(variant->render_size, width, height);
  glUniform4f(variant->mouse, mouse[0] * width, mouse[1] * height, mouse[2] * width,
              mouse[3] * height);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void draw_passes(struct shader *shader, const struct isf_header *header, bool advances) {
  for (int i = 0; i < header->pass_count; i++) {
    int index = header->passes[i].buffer;
    struct buffer *buffer = index < 0 ? NULL : &shader->buffers.items[index];
    if (!buffer && i == header->pass_count - 1) { // nothing could see an earlier one
      draw_pass(shader, i, &shader->output);
    } else if (buffer && (advances || !buffer->persistent)) {
      draw_pass(shader, i, &buffer->back);
      buffer_turn(buffer);
      bind_texture(shader->program.units.buffers[index], buffer->front.texture);
    }
  }
}

// A last pass with a target shows that: in place, unless a formula may give it another size.
static void show(struct shader *shader, const struct isf_header *header) {
  int last = header->passes[header->pass_count - 1].buffer;
  const struct target *shown = last < 0 ? &shader->output : &shader->buffers.items[last].front;
  if (last >= 0 && (header->buffers[last].size[0] || header->buffers[last].size[1])) {
    target_copy(shown, &shader->output);
    shown = &shader->output;
  }
  picture_update(&shader->picture, shown->texture);
}

void shader_draw(struct simulation *simulation, bool advances) {
  struct shader *shader = simulation->state;
  const struct isf_header *header = &isf_file_of(simulation->code)->header;
  if (gpu_failed(simulation->gpu))
    return;
  buffers_begin_frame(&shader->buffers);
  marks_bind(&shader->touches, simulation->gpu, TOUCH_BINDING);
  people_marks_bind(&shader->people, PEOPLE_BINDING);
  bind_textures(shader, header);
  if (gpu_failed(simulation->gpu))
    return;
  bind_samplers(shader, header, shader->tiling);
  double date = date_at_first_frame(simulation);
  for (int i = 0; i < shader->program.variant_count; i++)
    isf_uniforms_set_time(&shader->program.variants[i].uniforms, shader->frame,
                          simulation->scene->setup.rate, date);
  glBindVertexArray(shader->no_vertices);
  glDisable(GL_BLEND);
  glDisable(GL_CULL_FACE);
  draw_passes(shader, header, advances);
  bind_samplers(shader, header, 0);
  glActiveTexture(GL_TEXTURE0);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  show(shader, header);
}
