#include "sim/shader/source.h"

#include "protocol/support/memory.h"
#include "sim/engine/people.h"
#include "sim/gpu/shader.h"
#include "sim/isf/program.h"
#include "sim/shader/marks.h"
#include "sim/shader/words.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

// Type, name, and value. Those with no value are uniforms.
static const char *const shadertoy_variables[][3] = {
    {"vec3", "iResolution", "vec3(RENDERSIZE, 1.0)"},
    {"float", "iTime", "TIME"},
    {"float", "iGlobalTime", "TIME"},
    {"float", "iTimeDelta", "TIMEDELTA"},
    {"int", "iFrame", "FRAMEINDEX"},
    {"vec4", "iDate", "DATE - vec4(0.0, 1.0, 0.0, 0.0)"}, // its months count from 0
    {"float", "iSampleRate", "44100.0"},
    {"float[4]", "iChannelTime", "float[4](TIME, TIME, TIME, TIME)"},
    {"float", "iFrameRate"},
    {"vec4", "iMouse"},
};

// Only those that it uses, and has not declared in its header.
static void declare_shadertoy(const struct isf_header *header, const char *code,
                              struct bytes *out) {
  for (size_t i = 0; i < COUNT_OF(shadertoy_variables); i++) {
    const char *const *row = shadertoy_variables[i];
    if (words_have(code, row[1]) && !isf_header_has(header, row[1]))
      bytes_print(out, "%s%s %s%s%s;\n", row[2] ? "" : "uniform ", row[0], row[1],
                  row[2] ? " = " : "", row[2] ? row[2] : "");
  }
  if (!words_have(code, "iChannelResolution"))
    return;
  bytes_print(out, "vec3 iChannelResolution[4] = vec3[4](");
  for (int i = 0; i < 4; i++) {
    char name[16];
    snprintf(name, sizeof name, "iChannel%d", i);
    bytes_print(out, isf_header_has(header, name) ? "vec3(IMG_SIZE(%s), 1.0)" : "vec3(0.0)", name);
    bytes_print(out, i < 3 ? ", " : ");\n");
  }
}

// Vidvox's own host declares these beside each image, and some shaders have come to use them.
static void declare_extras(const char *image, const char *code, struct bytes *out) {
  static const char *const extras[][2] = {
      {"imgRect", "vec4(0.0, 0.0, IMG_SIZE(%s))"}, {"imgSize", "IMG_SIZE(%s)"}, {"flip", "false"}};
  for (size_t i = 0; i < COUNT_OF(extras); i++) {
    char name[ISF_NAME_CAPACITY + 16];
    snprintf(name, sizeof name, "_%s_%s", image, extras[i][0]);
    if (!words_have(code, name))
      continue;
    bytes_print(out, "#define %s ", name);
    bytes_print(out, extras[i][1], image);
    bytes_print(out, "\n");
  }
}

static void declare_image(const char *name, int line, const char *code, struct bytes *out) {
  bytes_print(out, "#line %d\nuniform sampler2D %s;\n" ISF_HOST_LINES, line, name);
  declare_extras(name, code, out);
}

static void declare_header(const struct isf_header *header, const char *code, struct bytes *out) {
  struct bytes plain = {0};
  isf_declare_uniforms(header, &plain);
  for (int i = 0; i < header->input_count; i++)
    if (header->inputs[i].type >= ISF_IMAGE)
      declare_extras(header->inputs[i].name, code, &plain);
  for (int i = 0; i < header->import_count; i++)
    declare_image(header->imports[i].name, header->imports[i].line, code, &plain);
  for (int i = 0; i < header->buffer_count; i++)
    declare_image(header->buffers[i].name, header->buffers[i].line, code, &plain);
  words_rewrite((char *)plain.data, (struct rewriting){0}, out);
  bytes_free(&plain);
}

static void include(const char *path, struct bytes *out) {
  struct bytes text = {0};
  bool is_embedded = shader_expand(path, NULL, &text, &(struct error){0});
  assert(is_embedded);
  bytes_print(out, ISF_HOST_LINES "%s", strchr((char *)text.data, '\n') + 1); // past its own #line
  bytes_free(&text);
}

// A filter that never asks for an image's size takes its input to be as large as the picture.
static void add_users_code(const char *code, bool is_vertex, struct bytes *out) {
  bool asks = words_have(code, "IMG_SIZE") || words_have(code, "textureSize");
  bytes_print(out, "#line 1\n");
  words_rewrite(code, (struct rewriting){is_vertex, !asks}, out);
  // What follows stays on the last line, so that a brace left open is blamed on one that exists.
  while (strchr(" \t\n", out->data[out->size - 1]))
    out->size--;
  const char *last = memrchr(out->data, '\n', out->size);
  bytes_print(out, last[1 + strspn(last + 1, " \t")] == '#' ? "\n" : " ");
}

static void make_vertex(const struct isf_file *file, const char *code, struct bytes *out) {
  include("shader/common.glsl", out);
  include("shader/vertex.glsl", out);
  if (code) {
    declare_header(&file->header, code, out);
    add_users_code(code, true, out);
  }
  bytes_print(out, "void main() { isf_vertShaderInit(); %s }\n", code ? "isf_main();" : "");
}

static void make_fragment(struct shader_source *source, const struct isf_header *header, int pass,
                          const char *code) {
  struct bytes *out = &source->fragment;
  // Newer code declares an output of its own.
  bool has_color =
      source->is_shadertoy || words_have(code, "gl_FragColor") || words_have(code, "isf_FragColor");
  bool has_data = !has_color && words_have(code, "gl_FragData");
  bytes_print(out, ISF_HOST_LINES "#define MARK_LIMIT %d\nin vec2 isf_FragNormCoord;\n%s",
              MARK_LIMIT,
              has_color  ? "out vec4 isf_FragColor;\n"
              : has_data ? "out vec4 isf_FragData[1];\n"
                         : "");
  include("shader/common.glsl", out);
  if (source->knows_room) {
    bytes_print(out, "#define FC_PERSON_LIMIT %d\n#define FC_READS_PEOPLE %d\n", PERSON_LIMIT,
                words_have_prefix(code, "fc_pe") || words_have(code, "fc_presence"));
    include("shader/room.glsl", out);
  }
  bytes_print(out, "#undef MARK_LIMIT\n");
  declare_header(header, code, out);
  if (pass >= 0) // no constant, which could make an error of an index in another pass's branch
    bytes_print(out, "int isf_pass = %d;\n#define PASSINDEX isf_pass\n", pass);
  if (source->is_shadertoy)
    declare_shadertoy(header, code, out);
  add_users_code(code, false, out);
  bytes_print(out, "void main() { %s", has_color ? "isf_FragColor = vec4(0.0); " : "");
  bytes_print(out, source->is_shadertoy ? "mainImage(isf_FragColor, gl_FragCoord.xy); "
                                        : "isf_main(); ");
  // Shadertoy shows no alpha, so its shaders leave anything there.
  if (source->is_shadertoy && header->passes[header->pass_count - 1].buffer < 0)
    bytes_print(out, "if (PASSINDEX == %d) isf_FragColor.a = 1.0; ", header->pass_count - 1);
  bytes_print(out, "}\n");
}

bool shader_source_make(struct shader_source *source, const struct isf_file *file, int pass,
                        struct error *error) {
  struct bytes fragment = {0}, vertex = {0};
  words_strip((char *)file->main.text.data, &fragment);
  if (file->vertex.text.data)
    words_strip((char *)file->vertex.text.data, &vertex);
  const char *code = (char *)fragment.data;
  bool has_main = words_have(code, "main"),
       is_shadertoy = !has_main && words_have(code, "mainImage");
  *source = (struct shader_source){.is_shadertoy = is_shadertoy,
                                   .reads_pass_index = words_have(code, "PASSINDEX"),
                                   .knows_room = words_have_prefix(code, "fc_"),
                                   .leaves_gaps = vertex.data || words_have(code, "discard")};
  bool ok = has_main || is_shadertoy ||
            REFUSE(error, ERROR_BAD_FILE,
                   "%s:1: a shader needs a main(), or Shadertoy's mainImage()", file->main.path);
  ok = ok &&
       (!vertex.data || words_have((char *)vertex.data, "main") ||
        REFUSE(error, ERROR_BAD_FILE, "%s:1: a vertex shader needs a main()", file->vertex.path));
  if (ok) {
    make_vertex(file, (char *)vertex.data, &source->vertex);
    make_fragment(source, &file->header, pass, code);
  }
  bytes_free(&fragment);
  bytes_free(&vertex);
  return ok;
}

void shader_source_free(struct shader_source *source) {
  bytes_free(&source->vertex);
  bytes_free(&source->fragment);
}
