#include "sim/isf/program.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { FIRST_HOST_LINE = 1000000, ERRORS_SHOWN = 3, LOG_CAPACITY = 16384 };

// Mesa writes "0:12(5): error: ...", NVIDIA "0(12) : error C1008: ...", and AMD and Intel
// "ERROR: 0:12: ...". Returns the words, and 0 for the line if there is none.
static const char *split_complaint(const char *text, long *line) {
  char *end;
  text += strncmp(text, "ERROR: ", 7) ? 0 : 7;
  size_t digits = strspn(text, "0123456789");
  *line = 0;
  if (digits && (text[digits] == ':' || text[digits] == '(')) {
    *line = strtol(text + digits + 1, &end, 10);
    text = end + strspn(end, "()0123456789");
    text += strspn(text, ": ");
  }
  const char *label = strstr(text, "error"), *colon = label ? strchr(label, ':') : NULL;
  bool labelled = colon && label - text <= 13 && colon - label <= 12; // "preprocessor error:"
  return labelled ? colon + 1 + strspn(colon + 1, " ") : text;
}

static bool is_warning(const char *text) {
  const char *warning = strcasestr(text, "warning"), *error = strcasestr(text, "error");
  return warning && (!error || warning < error);
}

void isf_explain_log(const char *path, const char *log, struct error *error) {
  char *lines = duplicate(log, strlen(log) + 1, 1), *rest = NULL;
  struct bytes words = {0};
  int shown = 0;
  long last = -1;
  for (char *text = strtok_r(lines, "\n", &rest); text && shown < ERRORS_SHOWN;
       text = strtok_r(NULL, "\n", &rest)) {
    long line;
    const char *what = split_complaint(text, &line);
    line = line < FIRST_HOST_LINE ? line : 0;
    // What else is said of one line, or of none, mostly follows from the first.
    if (is_warning(text) || (shown && (line == last || !line)))
      continue;
    if (shown++)
      bytes_print(&words, "; line %ld: %.200s", line, what);
    else
      bytes_print(&words, "%s%s%.0ld: %.300s", path, line ? ":" : "", line, what);
    last = line;
  }
  if (!shown)
    bytes_print(&words, "%s: the driver refuses it, and does not say why", path);
  error_set(error, ERROR_BAD_FILE, "%s", (char *)words.data);
  bytes_free(&words);
  free(lines);
}

static bool attach(GLuint program, const struct isf_stage *stage, struct error *error) {
  const char *parts[] = {"#version 430 core\n", stage->code};
  GLuint shader = glCreateShader(stage->type);
  glShaderSource(shader, 2, parts, NULL);
  glCompileShader(shader);
  GLint compiled = GL_FALSE;
  char log[LOG_CAPACITY] = "";
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glGetShaderInfoLog(shader, sizeof log, NULL, log);
  glAttachShader(program, shader);
  glDeleteShader(shader);
  if (!compiled)
    isf_explain_log(stage->path, log, error);
  return compiled;
}

static bool link_program(GLuint program, const char *path, struct error *error) {
  GLint linked = GL_FALSE;
  char log[LOG_CAPACITY] = "";
  glLinkProgram(program);
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  if (!linked)
    isf_explain_log(path, log, error);
  return linked;
}

GLuint isf_program_build(const struct isf_stage *stages, int count, struct error *error) {
  // A compiler's warnings about a user's code are no complaint about ours.
  bool debugging = glIsEnabled(GL_DEBUG_OUTPUT);
  glDisable(GL_DEBUG_OUTPUT);
  GLuint program = glCreateProgram();
  bool ok = true;
  for (int i = 0; ok && i < count; i++)
    ok = attach(program, &stages[i], error);
  ok = ok && link_program(program, stages[0].path, error);
  if (debugging)
    glEnable(GL_DEBUG_OUTPUT);
  if (!ok)
    glDeleteProgram(program);
  return ok ? program : 0;
}

void isf_declare_uniforms(const struct isf_header *header, struct bytes *code) {
  bytes_print(code, ISF_HOST_LINES "uniform float TIME, TIMEDELTA;\n"
                                   "uniform int FRAMEINDEX, PASSINDEX;\nuniform vec4 DATE;\n");
  for (const struct isf_input *input = header->inputs; input < header->inputs + header->input_count;
       input++)
    bytes_print(code, "#line %d\nuniform %s %s;\n", input->line, isf_type_in_glsl(input->type),
                input->name);
  bytes_print(code, ISF_HOST_LINES);
}

void isf_uniforms_find(struct isf_uniforms *uniforms, GLuint program,
                       const struct isf_header *header,
                       void (*rename)(const char *name, struct bytes *out)) {
  *uniforms = (struct isf_uniforms){program,
                                    glGetUniformLocation(program, "TIME"),
                                    glGetUniformLocation(program, "TIMEDELTA"),
                                    glGetUniformLocation(program, "FRAMEINDEX"),
                                    glGetUniformLocation(program, "PASSINDEX"),
                                    glGetUniformLocation(program, "DATE")};
  for (int i = 0; i < header->input_count; i++) {
    struct bytes name = {0};
    if (rename)
      rename(header->inputs[i].name, &name);
    uniforms->inputs[i] =
        glGetUniformLocation(program, rename ? (char *)name.data : header->inputs[i].name);
    bytes_free(&name);
  }
}

void isf_uniforms_set_inputs(const struct isf_uniforms *uniforms, const struct isf_file *file,
                             const void *values) {
  for (int i = 0; i < file->header.input_count; i++) {
    double v[4];
    int count = isf_input_numbers(file, i, values, v);
    GLuint program = uniforms->program;
    GLint location = uniforms->inputs[i];
    if (count == 4)
      glProgramUniform4f(program, location, (float)v[0], (float)v[1], (float)v[2], (float)v[3]);
    else if (count == 2)
      glProgramUniform2f(program, location, (float)v[0], (float)v[1]);
    else if (count && file->header.inputs[i].type == ISF_FLOAT)
      glProgramUniform1f(program, location, (float)v[0]);
    else if (count)
      glProgramUniform1i(program, location, (GLint)v[0]);
  }
}

void isf_uniforms_set_time(const struct isf_uniforms *uniforms, uint64_t frame, double rate,
                           double start) {
  // After a day a float's steps are half a tick long, and motion would begin to stutter.
  const double day = 86400, seconds = (double)frame / rate;
  GLuint program = uniforms->program;
  glProgramUniform1f(program, uniforms->time, (float)fmod(seconds, day));
  glProgramUniform1f(program, uniforms->time_delta, frame ? (float)(1 / rate) : 0);
  // It never comes back to 0, at which shaders start afresh.
  glProgramUniform1i(program, uniforms->frame_index,
                     (GLint)(frame < INT32_MAX ? frame : (1 << 30) + frame % (1 << 30)));
  if (uniforms->date < 0)
    return;
  struct tm date;
  gmtime_r(&(time_t){(time_t)(start + seconds)}, &date);
  glProgramUniform4f(program, uniforms->date, (float)(date.tm_year + 1900),
                     (float)(date.tm_mon + 1), (float)date.tm_mday,
                     (float)fmod(start + seconds, day));
}
