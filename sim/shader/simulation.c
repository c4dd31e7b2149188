// A user's shader in the Interactive Shader Format, or Shadertoy's, on the objects that it is on.
#include "protocol/support/random.h"
#include "protocol/support/text.h"
#include "sim/engine/scene.h"
#include "sim/import/image.h"
#include "sim/params/people_param.h"
#include "sim/shader/shader.h"

#include <string.h>

#define COARSE_TEXELS 1e6

#define PARAMS_STRUCT struct shader_params
static const struct param rows[] = {
    {PARAM(file), PARAM_FILE, NULL, 0, 0, "",
     "The shader. Each of its inputs is one more parameter", .rebuild = true},
    PICTURE_PARAM_ROWS,
    {PARAM(touch_radius), PARAM_NUMBER, "0.1", 0.001, 100, "m", "Of a touch that gives none"},
    PEOPLE_PARAM_ROW,
    {PARAM(people_radius), PARAM_NUMBER, "0.4", 0.001, 100, "m",
     "Of a person who walks; it grows by half as they stand"},
};
static const struct param_table table = PARAM_TABLE(rows);

static const struct user_code *read_code(const struct user_code_request *request,
                                         struct error *error) {
  struct isf_file *file = isf_file_read(request, true, error);
  return file ? &file->code : NULL;
}

static bool check(const struct user_code *code, struct gpu *gpu, struct error *error) {
  struct shader_program program;
  return shader_program_build(&program, isf_file_of(code), false, gpu, error);
}

static bool shape(struct simulation *simulation, struct error *error) {
  const struct shader_params *params = simulation->params;
  return picture_shape(simulation, &params->picture, error);
}

static bool open_images(struct simulation *simulation, struct error *error) {
  struct shader *shader = simulation->state;
  const struct isf_file *file = isf_file_of(simulation->code);
  for (int i = 0; i < file->header.input_count; i++) {
    const struct isf_input *input = &file->header.inputs[i];
    if (input->type != ISF_IMAGE)
      continue;
    struct shader_image *image = &shader->images[shader->image_count++];
    text_copy(image->name, sizeof image->name, input->name);
    image->input = picture_input_open(simulation, &shader->picture,
                                      isf_input_image(file, i, simulation->params), error);
    if (!image->input)
      return REFUSE_IN(error, "%s", input->name);
  }
  return true;
}

// An edit may start to use touches, so one that is alone in its scene always offers them.
static bool offers_tool(const struct simulation *simulation) {
  const char *text = (char *)isf_file_of(simulation->code)->main.text.data;
  return simulation->object_count && (simulation->scene->spec.simulation_count == 1 ||
                                      strstr(text, "fc_touch") || strstr(text, "iMouse"));
}

static void make_coarse(struct shader *shader) {
  const struct picture *picture = &shader->picture;
  double scale = sqrt(COARSE_TEXELS / picture->columns / picture->rows);
  shader->coarse = (struct picture){.layout = picture->layout, .simulation = picture->simulation};
  if (scale < 1) {
    shader->coarse.columns = (int)ceil(scale * picture->columns);
    shader->coarse.rows = (int)ceil(scale * picture->rows);
  }
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct shader_params *params = simulation->params;
  struct shader *shader = simulation->state;
  struct picture *picture = &shader->picture;
  picture_create(picture, simulation, &params->picture, 0);
  if (!picture_size_fits(picture->columns, picture->rows, error))
    return false;
  make_coarse(shader);
  people_marks_init(&shader->people, picture);
  // Sixteen bits keep heights smooth, and like any host's screen they cut values to 0 and 1.
  shader->output = target_create(simulation->gpu, GL_RGBA16,
                                 (int[]){picture->columns, picture->rows}, picture->layout.wraps);
  picture_update(picture, shader->output.texture);
  shader->blank = (struct picture_image){.columns = 1, .rows = 1};
  picture_image_fill(&shader->blank, simulation->gpu, (uint8_t[4]){0});
  glGenVertexArrays(1, &shader->no_vertices);
  glGenSamplers(1, &shader->tiling);
  glSamplerParameteri(shader->tiling, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  if (offers_tool(simulation))
    simulation_add_tool(simulation, "press");
  return open_images(simulation, error);
}

static void set_floats(GLuint program, const char *name, int count, const double *values) {
  const PFNGLPROGRAMUNIFORM1FVPROC set[] = {glProgramUniform1fv, glProgramUniform2fv,
                                            glProgramUniform3fv};
  float floats[3];
  for (int i = 0; i < count; i++)
    floats[i] = (float)values[i];
  set[count - 1](program, glGetUniformLocation(program, name), 1, floats);
}

static void set_constants(const struct simulation *simulation, GLuint program) {
  const struct shader *shader = simulation->state;
  const struct picture *picture = &shader->picture;
  const struct scene_setup *setup = &simulation->scene->setup;
  uint64_t random = simulation->seed;
  set_floats(program, "isf_pictureSize", 2, (double[]){picture->columns, picture->rows});
  if (shader->program.is_shadertoy &&
      !isf_header_has(&isf_file_of(simulation->code)->header, "iFrameRate"))
    set_floats(program, "iFrameRate", 1, &setup->rate);
  if (!shader->program.knows_room)
    return;
  set_floats(program, "fc_roomSize", 3, setup->room.size);
  set_floats(program, "fc_roomCentre", 3,
             (double[]){setup->room.centre[0], 0, setup->room.centre[1]});
  set_floats(program, "fc_seed", 1, (double[]){random_between(&random, 0, 1)});
  set_floats(program, "fc_wraps", 1, (double[]){picture->layout.wraps});
}

static void retune(struct simulation *simulation) {
  struct shader *shader = simulation->state;
  const struct isf_file *file = isf_file_of(simulation->code);
  for (int i = 0; i < shader->program.variant_count; i++)
    isf_uniforms_set_inputs(&shader->program.variants[i].uniforms, file, simulation->params);
  buffers_resize(&shader->buffers, file, simulation->params, &shader->picture);
}

static void reset(struct simulation *simulation) {
  struct shader *shader = simulation->state;
  shader->frame = 0;
  marks_clear(&shader->touches);
  people_marks_follow(&shader->people, &shader->picture, 0, 0);
  buffers_clear(&shader->buffers);
  shader_draw(simulation, true);
}

static bool take_up(struct simulation *simulation, struct error *error) {
  struct shader *shader = simulation->state;
  const struct isf_file *file = isf_file_of(simulation->code);
  struct shader_program program;
  // A software renderer runs both sides of every branch, and so all passes' code in each pass. And
  // a large picture needs to know which passes read its places.
  bool per_pass = simulation->gpu->device->software || shader->coarse.columns;
  if (!buffers_check(file, simulation->params, &shader->picture, error) ||
      !shader_program_build(&program, file, per_pass, simulation->gpu, error))
    return false;
  bool is_edit = shader->program.variant_count > 0;
  shader_program_free(&shader->program);
  shader->program = program;
  for (int i = 0; i < program.variant_count; i++)
    set_constants(simulation, program.variants[i].uniforms.program);
  bool has_lost_state =
      buffers_replace(&shader->buffers, file, simulation->params, &shader->picture);
  if (!is_edit)
    return true;
  // It shows at once, even in a pause. Shaders fill their buffers at frame 0.
  retune(simulation);
  if (has_lost_state)
    reset(simulation);
  else
    shader_draw(simulation, false);
  return true;
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct shader_params *params = simulation->params;
  struct shader *shader = simulation->state;
  marks_touch(&shader->touches, &shader->picture, touch, params->touch_radius);
}

static void step(struct simulation *simulation, double seconds) {
  const struct shader_params *params = simulation->params;
  struct shader *shader = simulation->state;
  shader->frame++;
  people_marks_follow(&shader->people, &shader->picture, params->people_radius,
                      shader->program.knows_room ? params->people_strength : 0);
  shader_draw(simulation, true);
  marks_age(&shader->touches, seconds);
}

static void destroy(struct simulation *simulation) {
  struct shader *shader = simulation->state;
  for (int i = 0; i < shader->image_count; i++)
    picture_input_close(shader->images[i].input);
  people_marks_free(&shader->people);
  picture_free(&shader->picture);
  picture_free(&shader->coarse);
}

const struct simulation_type shader_simulation = {
    .name = "shader",
    .help = "A fragment shader of your own, in ISF or from Shadertoy, on objects or on the room",
    .params = &table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct shader),
    .shape = shape,
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
    .code = &(const struct code_hooks){read_code, check, take_up},
};
