#include "sim/compute/program.h"

#include "protocol/support/shared.h"
#include "sim/gpu/shader.h"

#include <string.h>
#include <xxhash.h>

static bool mentions(const struct isf_file *file, const char *word) {
  return strstr((const char *)file->main.text.data, word);
}

static const char *runs_over(const struct isf_file *file) {
  const cJSON *over = isf_get(file->header.document.root, "OVER");
  return cJSON_IsString(over) ? over->valuestring : "";
}

struct compute_needs compute_code_needs(const struct user_code *code) {
  const struct isf_file *file = isf_file_of(code);
  return (struct compute_needs){!strcasecmp(runs_over(file), "particles"),
                                mentions(file, "fc_height"), mentions(file, "fc_color")};
}

static bool check_header(const struct isf_file *file, struct error *error) {
  const struct isf_header *header = &file->header;
  const char *path = file->main.path, *over = runs_over(file);
  if (strcasecmp(over, "points") != 0 && strcasecmp(over, "particles") != 0) {
    const cJSON *given = isf_get(header->document.root, "OVER");
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s:%d: a compute shader's header says what it runs over: /*{\"OVER\": "
                  "\"points\"}*/ or \"particles\"",
                  path, given ? isf_line_of(header, given) : 1);
  }
  if (header->buffer_count)
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s:%d: a compute shader's passes have no TARGET; keep values in fc_state", path,
                  header->buffers[0].line);
  int images = header->import_count;
  for (const struct isf_input *input = header->inputs; input < header->inputs + header->input_count;
       input++) {
    if (input->type > ISF_IMAGE)
      return REFUSE(error, ERROR_UNSUPPORTED, "%s:%d: a compute shader takes no audio", path,
                    input->line);
    images += input->type == ISF_IMAGE;
  }
  return images <= ISF_IMAGE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE, "%s: it may have %d images in all", path, ISF_IMAGE_LIMIT);
}

// Images are opened when the scene loads, so they count too.
static uint64_t find_layout(const struct isf_file *file) {
  struct compute_needs needs = compute_code_needs(&file->code);
  uint64_t layout = XXH3_64bits(&needs, sizeof needs);
  for (int i = 0; i < file->header.input_count; i++)
    if (file->header.inputs[i].type == ISF_IMAGE)
      layout = XXH3_64bits_withSeed(file->names[i], strlen(file->names[i]), layout);
  for (int i = 0; i < file->header.import_count; i++)
    layout = XXH3_64bits_withSeed(file->imports[i].data, file->imports[i].size, layout);
  return layout;
}

const struct user_code *compute_code_read(const struct user_code_request *request,
                                          struct error *error) {
  struct isf_file *file = isf_file_read(request, false, error);
  if (!file || !check_header(file, error)) {
    shared_release(file);
    return NULL;
  }
  file->code.layout = find_layout(file);
  return &file->code;
}

// The host chooses the version, so a line that names one is blanked.
static void add_users_text(const struct isf_file *file, struct bytes *code) {
  bytes_print(code, "#define main users_main\n#line 1\n");
  size_t start = code->size;
  bytes_print(code, "%s\n" ISF_HOST_LINES "#undef main\n", (const char *)file->main.text.data);
  char *version = strstr((char *)code->data + start - 1, "\n#version");
  if (version)
    memcpy(version + 1, (char[]){'/', '/'}, 2);
}

// Includes bring line numbers of their own, which would pass for the user's.
static bool add_host_text(const char *path, struct bytes *code, struct error *error) {
  size_t start = code->size;
  if (!shader_expand(path, NULL, code, error))
    return false;
  for (char *line = (char *)code->data + start; (line = strstr(line, "#line"));)
    memcpy(line, (char[]){'/', '/'}, 2);
  return true;
}

static bool compose(const struct isf_file *file, struct bytes *code, struct error *error) {
  struct compute_needs needs = compute_code_needs(&file->code);
  bytes_print(code,
              ISF_HOST_LINES
              "#define FC_PARTICLES %d\n#define FC_SEARCHES %d\n#define FC_COLORS %d\n"
              "#define FC_READS_PEOPLE %d\n",
              needs.particles, mentions(file, "fc_nextNeighbour"), needs.colors,
              mentions(file, "fc_person") || mentions(file, "fc_presence"));
  if (!add_host_text("compute/host.glsl", code, error))
    return false;
  isf_declare_uniforms(&file->header, code);
  for (int i = 0; i < file->header.import_count; i++)
    bytes_print(code, "#line %d\nuniform sampler2D %s;\n", file->header.imports[i].line,
                file->header.imports[i].name);
  add_users_text(file, code);
  bytes_print(code, "void main() {\n  if (!fc_begin(uvec2(FRAMEINDEX, PASSINDEX))) return;\n  "
                    "users_main();\n  fc_end();\n}\n");
  return true;
}

static void assign_units(const struct isf_header *header, GLuint program) {
  GLint unit = 0;
  for (int i = 0; i < header->input_count; i++)
    if (header->inputs[i].type == ISF_IMAGE)
      glProgramUniform1i(program, glGetUniformLocation(program, header->inputs[i].name), unit++);
  for (int i = 0; i < header->import_count; i++)
    glProgramUniform1i(program, glGetUniformLocation(program, header->imports[i].name), unit++);
}

bool compute_program_build(struct compute_program *program, const struct user_code *code,
                           struct gpu *gpu, struct error *error) {
  const struct isf_file *file = isf_file_of(code);
  if (!mentions(file, "main"))
    return REFUSE(error, ERROR_BAD_FILE, "%s: it has no function main()", code->path);
  struct bytes text = {0};
  GLuint linked =
      compose(file, &text, error)
          ? isf_program_build(&(struct isf_stage){GL_COMPUTE_SHADER, code->path, (char *)text.data},
                              1, error)
          : 0;
  bytes_free(&text);
  if (!linked)
    return false;
  *program = (struct compute_program){kernel_from_program(gpu, path_name(code->path), linked),
                                      .searches = mentions(file, "fc_nextNeighbour")};
  isf_uniforms_find(&program->uniforms, linked, &file->header, NULL);
  assign_units(&file->header, linked);
  return true;
}
