// A model file, and how each format is read. Most are checked and tidied, and then go to Assimp,
// which by itself skips lines that it does not understand and pads files that are cut short.
#pragma once

#include "protocol/support/file.h"
#include "sim/import/model.h"

// What Assimp is told that an OBJ file's materials are called.
#define MATERIAL_LIBRARY_NAME "materials.mtl"

struct model_file {
  const char *path;
  const struct format *format;
  struct bytes contents;
  struct bytes material_library;    // OBJ: all its .mtl files in one
  char library_path[PATH_CAPACITY]; // OBJ: the last of them, which textures may lie beside
  char texture_name[PATH_CAPACITY]; // PLY: the image that its header names
  double origin[3];                 // taken from all coordinates before they become floats
  bool prepared_from_origin;        // the contents have had that done
};

// How to tell a file's own materials from those that Assimp makes up.
enum material_marking {
  MATERIALS_NONE,
  MATERIALS_IN_LIBRARY,
  MATERIALS_NAMED,
  MATERIALS_NOT_GREY,
};

// Of materials. Colours of vertices are sRGB in all that Assimp reads.
enum color_space { COLORS_SRGB, COLORS_LINEAR, COLORS_LINEAR_FROM_BLENDER };

// It has `read`, or else `prepare` and what follows it.
struct format {
  const char *extension, *name;
  bool states_up;
  bool (*read)(struct model_file *input, struct mesh *mesh, struct error *error);
  bool (*prepare)(struct model_file *input, struct error *error);
  const char *prepared_name; // its extension picks Assimp's reader
  enum material_marking materials;
  enum color_space colors;
  bool facet_normals;          // which say nothing that the faces do not
  bool axes_in_metadata;       // its up axis and unit
  bool placed_by_skin;         // a mesh with bones lies where they put it
  bool texture_replaces_color; // otherwise they multiply
};

// By extension. NULL, with the allowed ones in `error`, when there is none.
const struct format *format_of(const char *path, struct error *error);

// Call model_file_free whether it succeeds or not.
bool model_file_load(struct model_file *input, const char *path, const double origin[3],
                     struct error *error);
void model_file_free(struct model_file *input);

// Frees the contents and takes over `replacement`.
void model_file_replace(struct model_file *input, struct bytes replacement);

// Normalises the contents, and refuses them if they are not text.
bool model_file_as_text(struct model_file *input, struct error *error);

// These two leave the place to the caller. The first checks a point and takes the origin from it.
bool model_file_from_origin(const struct model_file *input, const double point[3], vec3 position,
                            struct error *error);
bool check_triangle_count(uint64_t count, struct error *error);

// These name the file in their errors. The first two always return false.
bool model_file_refuse_format(const struct model_file *input, const char *why, struct error *error);
bool model_file_refuse_no_surface(const struct model_file *input, struct error *error);
bool model_file_check_triangles(const struct model_file *input, uint64_t count,
                                struct error *error);

bool prepare_obj(struct model_file *input, struct error *error);
bool prepare_ply(struct model_file *input, struct error *error);
bool prepare_stl(struct model_file *input, struct error *error);
bool prepare_off(struct model_file *input, struct error *error);
bool prepare_dxf(struct model_file *input, struct error *error);
bool prepare_fbx(struct model_file *input, struct error *error);
bool prepare_dae(struct model_file *input, struct error *error);
bool prepare_3ds(struct model_file *input, struct error *error);

// The caller frees `mesh` even on failure.
bool read_gltf(struct model_file *input, struct mesh *mesh, struct error *error);
bool read_3mf(struct model_file *input, struct mesh *mesh, struct error *error);
