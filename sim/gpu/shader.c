#include "sim/gpu/shader.h"

#include "protocol/support/embedded.h"

#include <stdio.h>
#include <string.h>

extern const struct embedded_file embedded_shaders[];

bool shader_expand(const char *path, const char *text, struct bytes *code, struct error *error) {
  if (!text) {
    const struct embedded_file *file = embedded_find(embedded_shaders, path);
    if (!file)
      return REFUSE(error, ERROR_GPU, "there is no shader %s", path);
    text = file->data;
  }
  bytes_print(code, "#line 1\n");
  for (int line = 1; *text; line++) {
    size_t length = strcspn(text, "\n");
    char included[128];
    if (sscanf(text, "#include \"%127[^\"]", included) == 1) {
      if (!shader_expand(included, NULL, code, error))
        return false;
      bytes_print(code, "#line %d\n", line + 1);
    } else {
      bytes_print(code, "%.*s\n", (int)length, text);
    }
    text += length + (text[length] != 0);
  }
  return true;
}

bool shader_attach(GLuint program, GLenum type, const char *path, const char *defines,
                   const char *code, struct error *error) {
  const char *parts[] = {"#version 430 core\n", defines ? defines : "", "\n", code};
  GLuint shader = glCreateShader(type);
  glShaderSource(shader, 4, parts, NULL);
  glCompileShader(shader);
  GLint compiled = GL_FALSE;
  char log[800] = "";
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glGetShaderInfoLog(shader, sizeof log, NULL, log);
  glAttachShader(program, shader);
  glDeleteShader(shader);
  return compiled || REFUSE(error, ERROR_GPU, "shader %s does not compile: %s", path, log);
}

bool shader_link(GLuint program, const char *path, struct error *error) {
  GLint linked = GL_FALSE;
  char log[800] = "";
  glLinkProgram(program);
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  return linked || REFUSE(error, ERROR_GPU, "shader %s does not link: %s", path, log);
}
