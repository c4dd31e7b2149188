#include "sim/import/model_file.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/drawing.h"
#include "sim/import/lines.h"

#include <string.h>

static bool read_drawing(struct model_file *input, struct mesh *mesh, struct error *error) {
  return drawing_inflate(&input->contents, mesh, error) || REFUSE_IN(error, "%s", input->path);
}

static const struct format formats[] = {
    {".obj", "OBJ", .prepare = prepare_obj, "model.obj", MATERIALS_IN_LIBRARY},
    {".gltf", "glTF", .states_up = true, read_gltf},
    {".glb", "GLB", .states_up = true, read_gltf},
    {".ply", "PLY", .prepare = prepare_ply, "model.ply"},
    {".stl", "STL", .prepare = prepare_stl, "model.stl", MATERIALS_NOT_GREY, .facet_normals = true},
    {".off", "OFF", .prepare = prepare_off, "model.ply"},
    {".dxf", "DXF", .states_up = true, .prepare = prepare_dxf, "model.ply"},
    {".fbx", "FBX", .states_up = true, .prepare = prepare_fbx, "model.fbx", MATERIALS_NAMED,
     COLORS_LINEAR, .axes_in_metadata = true, .texture_replaces_color = true},
    {".dae", "COLLADA", .states_up = true, .prepare = prepare_dae, "model.dae", MATERIALS_NAMED,
     COLORS_LINEAR_FROM_BLENDER, .placed_by_skin = true, .texture_replaces_color = true},
    {".3ds", "3DS", .states_up = true, .prepare = prepare_3ds, "model.3ds", MATERIALS_NAMED,
     .texture_replaces_color = true},
    {".3mf", "3MF", .states_up = true, read_3mf},
    {".png", "PNG", .states_up = true, read_drawing},
    {".jpg", "JPEG", .states_up = true, read_drawing},
    {".jpeg", "JPEG", .states_up = true, read_drawing},
    {".webp", "WebP", .states_up = true, read_drawing},
};

const struct format *format_of(const char *path, struct error *error) {
  const char *dot = strrchr(path_name(path), '.');
  struct choices choices = {.given = dot ? dot : ""};
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (path_has_extension(path, formats[i].extension))
      return &formats[i];
    choices_add(&choices, formats[i].extension);
  }
  choices_explain(&choices, "model extension", error);
  error_locate(error, "%s", path);
  return NULL;
}

bool model_file_load(struct model_file *input, const char *path, const double origin[3],
                     struct error *error) {
  *input = (struct model_file){.path = path, .format = format_of(path, error)};
  memcpy(input->origin, origin, sizeof input->origin);
  if (!input->format || !file_read(path, MODEL_FILE_LIMIT, &input->contents, error))
    return false;
  if (!input->contents.size)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is empty", path);
  static const char pointer[] = "version https://git-lfs";
  if (!strncmp((const char *)input->contents.data, pointer, sizeof pointer - 1))
    return model_file_refuse_format(input, "it is a Git LFS pointer; run git lfs pull", error);
  return true;
}

void model_file_free(struct model_file *input) {
  bytes_free(&input->contents);
  bytes_free(&input->material_library);
}

void model_file_replace(struct model_file *input, struct bytes replacement) {
  bytes_free(&input->contents);
  input->contents = replacement;
}

bool model_file_as_text(struct model_file *input, struct error *error) {
  struct bytes *text = &input->contents;
  text_normalise(text);
  // Some programs end a file with NULs or with the end mark of DOS.
  while (text->size && (text->data[text->size - 1] == 0x1a || !text->data[text->size - 1]))
    text->data[--text->size] = 0;
  return !memchr(text->data, 0, text->size) ||
         model_file_refuse_format(input, "it holds binary data", error);
}

bool model_file_refuse_format(const struct model_file *input, const char *why,
                              struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE, "%s: this is not valid %s: %s", input->path,
                input->format->name, why);
}

bool model_file_refuse_no_surface(const struct model_file *input, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE,
                "%s: it has no surface: there are no faces, and points, lines and curves are not "
                "read. Export it as a mesh",
                input->path);
}

bool model_file_from_origin(const struct model_file *input, const double point[3], vec3 position,
                            struct error *error) {
  for (int axis = 0; axis < 3; axis++) {
    if (!check_coordinate(point[axis], error))
      return false;
    position[axis] = (float)(point[axis] - input->origin[axis]);
  }
  return true;
}

bool check_triangle_count(uint64_t count, struct error *error) {
  return count <= MESH_TRIANGLE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE,
                "it has more than the limit of %d triangles; simplify it first",
                MESH_TRIANGLE_LIMIT);
}

bool model_file_check_triangles(const struct model_file *input, uint64_t count,
                                struct error *error) {
  return check_triangle_count(count, error) || REFUSE_IN(error, "%s", input->path);
}
