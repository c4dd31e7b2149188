#include "tests/bench/bare_shader_peer.h"

#include "tests/support/testing.h"

#include <stdio.h>

static GLuint build(const char *code, int pass) {
  const char *vertex = "#version 430 core\n"
                       "void main() { gl_Position = vec4(4 * (gl_VertexID & 1) - 1, "
                       "2 * (gl_VertexID & 2) - 1, 0, 1); }";
  char ending[80];
  snprintf(ending, sizeof ending, "void main() { color = shade(%d, time); }", pass);
  const char *fragment[] = {"#version 430 core\nlayout(location = 0) uniform float time;\n"
                            "layout(binding = 0) uniform sampler2D state;\nout vec4 color;\n",
                            code, ending};
  GLuint program = glCreateProgram();
  for (int i = 0; i < 2; i++) {
    GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
    glShaderSource(shader, i ? 3 : 1, i ? fragment : &vertex, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  GLint linked;
  glLinkProgram(program);
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  require(linked, "the bare program does not link");
  return program;
}

void bare_shader_start(struct bare_shader *bare, const char *code, int pass_count, int width,
                       int height) {
  *bare = (struct bare_shader){{width, height}, pass_count};
  for (int pass = 0; pass < pass_count; pass++)
    bare->programs[pass] = build(code, pass);
  glGenTextures(3, bare->textures);
  glGenFramebuffers(3, bare->framebuffers);
  for (int i = 0; i < 3; i++) {
    glBindTexture(GL_TEXTURE_2D, bare->textures[i]);
    glTexStorage2D(GL_TEXTURE_2D, 1, i < 2 ? GL_RGBA32F : GL_RGBA8, width, height);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glBindFramebuffer(GL_FRAMEBUFFER, bare->framebuffers[i]);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, bare->textures[i], 0);
    glClear(GL_COLOR_BUFFER_BIT);
  }
  GLuint no_vertices;
  glGenVertexArrays(1, &no_vertices);
  glBindVertexArray(no_vertices);
  glViewport(0, 0, width, height);
  bare_shader_draw(bare);
}

void bare_shader_draw(struct bare_shader *bare) {
  for (int pass = 0; pass < bare->pass_count; pass++) {
    bool last = pass == bare->pass_count - 1;
    glUseProgram(bare->programs[pass]);
    glUniform1f(0, (float)(bare->frame / 60.0));
    glBindTexture(GL_TEXTURE_2D, bare->textures[bare->front]);
    glBindFramebuffer(GL_FRAMEBUFFER, bare->framebuffers[last ? 2 : !bare->front]);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    bare->front ^= !last;
  }
  bare->frame++;
}

float *bare_shader_read(const struct bare_shader *bare) {
  float *values = allocate((size_t)bare->size[0] * (size_t)bare->size[1], sizeof(float[4]));
  glBindTexture(GL_TEXTURE_2D, bare->textures[2]);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, values);
  return values;
}
