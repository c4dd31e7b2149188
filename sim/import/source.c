#include "sim/import/source.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"

#include <string.h>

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

bool source_load(struct source *source, const char *path, const double origin[3],
                 struct error *error) {
  *source = (struct source){.path = path, .format = format_of(path, error)};
  memcpy(source->origin, origin, sizeof source->origin);
  if (!source->format || !file_read(path, MODEL_FILE_LIMIT, &source->contents, error))
    return false;
  if (!source->contents.size)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is empty", path);
  static const char pointer[] = "version https://git-lfs";
  if (!strncmp((const char *)source->contents.data, pointer, sizeof pointer - 1))
    return source_refuse_format(source, "it is a Git LFS pointer; run git lfs pull", error);
  return true;
}

void source_free(struct source *source) {
  bytes_free(&source->contents);
  bytes_free(&source->material_library);
}

void source_replace(struct source *source, struct bytes replacement) {
  bytes_free(&source->contents);
  source->contents = replacement;
}

bool source_as_text(struct source *source, struct error *error) {
  struct bytes *text = &source->contents;
  text_normalise(text);
  // Some programs end a file with NULs or with the end mark of DOS.
  while (text->size && (text->data[text->size - 1] == 0x1a || !text->data[text->size - 1]))
    text->data[--text->size] = 0;
  return !memchr(text->data, 0, text->size) ||
         source_refuse_format(source, "it holds binary data", error);
}

bool source_refuse_format(const struct source *source, const char *why, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE, "%s: this is not valid %s: %s", source->path,
                source->format->name, why);
}

bool source_refuse_no_surface(const struct source *source, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE,
                "%s: it has no surface: there are no faces, and points, lines and curves are not "
                "read. Export it as a mesh",
                source->path);
}

bool source_from_origin(const struct source *source, const double point[3], vec3 position,
                        struct error *error) {
  for (int axis = 0; axis < 3; axis++) {
    if (!check_coordinate(point[axis], error))
      return false;
    position[axis] = (float)(point[axis] - source->origin[axis]);
  }
  return true;
}

bool check_triangle_count(uint64_t count, struct error *error) {
  return count <= MESH_TRIANGLE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE,
                "it has more than the limit of %d triangles; simplify it first",
                MESH_TRIANGLE_LIMIT);
}

bool source_check_triangles(const struct source *source, uint64_t count, struct error *error) {
  return check_triangle_count(count, error) || REFUSE_IN(error, "%s", source->path);
}
