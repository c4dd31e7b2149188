// A model file, checked and tidied for Assimp. Left to itself, Assimp skips lines it does not
// understand and pads files that are cut short, so what it can misread is settled here first.
#pragma once

#include "sim/import/model.h"
#include "sim/support/file.h"

// What Assimp is told that an OBJ file's materials are called.
#define MATERIAL_LIBRARY_NAME "materials.mtl"

struct source {
  const char *path;
  const struct format *format;
  struct bytes contents;
  struct bytes material_library;    // OBJ: all its .mtl files in one
  char library_path[PATH_CAPACITY]; // OBJ: the last of them, which textures may lie beside
  char texture_name[PATH_CAPACITY]; // PLY: the image that its header names
};

// How to tell a file's own materials from those that Assimp makes up.
enum material_origin {
  MATERIALS_NONE,
  MATERIALS_IN_LIBRARY,
  MATERIALS_ALL_BUT_LAST,
  MATERIALS_NAMED,
  MATERIALS_NOT_GREY,
};

struct format {
  const char *extension, *name;
  bool (*prepare)(struct source *source, struct error *error);
  const char *prepared_name; // its extension picks Assimp's reader
  enum material_origin materials;
  bool linear_colors;          // otherwise sRGB
  bool facet_normals;          // which say nothing that the faces do not
  bool grey_means_no_color;    // Assimp fills vertex colours with a grey of its own
  bool texture_replaces_color; // otherwise they multiply
};

// By extension. NULL, with the allowed ones in `error`, when there is none.
const struct format *format_of(const char *path, struct error *error);

// Call source_free whether it succeeds or not.
bool source_load(struct source *source, const char *path, struct error *error);
void source_free(struct source *source);

// Frees the contents and takes over `replacement`.
void source_replace(struct source *source, struct bytes replacement);

// Normalises the contents, and refuses them if they are not text.
bool source_as_text(struct source *source, struct error *error);

// These name the file in their errors. The first two always return false.
bool source_refuse_format(const struct source *source, const char *why, struct error *error);
bool source_refuse_no_surface(const struct source *source, struct error *error);
bool source_check_triangles(const struct source *source, uint64_t count, struct error *error);

bool prepare_obj(struct source *source, struct error *error);
bool prepare_gltf(struct source *source, struct error *error);
bool prepare_glb(struct source *source, struct error *error);
bool prepare_ply(struct source *source, struct error *error);
bool prepare_stl(struct source *source, struct error *error);
bool prepare_off(struct source *source, struct error *error);
bool prepare_dxf(struct source *source, struct error *error);
bool prepare_fbx(struct source *source, struct error *error);
