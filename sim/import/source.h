// A model file, and how each format is read. Most are checked and tidied, and then go to Assimp,
// which by itself skips lines that it does not understand and pads files that are cut short.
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
  double origin[3];                 // taken from all coordinates before they become floats
  bool prepared_from_origin;        // the contents have had that done
};

// How to tell a file's own materials from those that Assimp makes up.
enum material_origin {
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
  bool (*read)(struct source *source, struct mesh *mesh, struct error *error);
  bool (*prepare)(struct source *source, struct error *error);
  const char *prepared_name; // its extension picks Assimp's reader
  enum material_origin materials;
  enum color_space colors;
  bool facet_normals;          // which say nothing that the faces do not
  bool axes_in_metadata;       // its up axis and unit
  bool placed_by_skin;         // a mesh with bones lies where they put it
  bool texture_replaces_color; // otherwise they multiply
};

// By extension. NULL, with the allowed ones in `error`, when there is none.
const struct format *format_of(const char *path, struct error *error);

// Call source_free whether it succeeds or not.
bool source_load(struct source *source, const char *path, const double origin[3],
                 struct error *error);
void source_free(struct source *source);

// Frees the contents and takes over `replacement`.
void source_replace(struct source *source, struct bytes replacement);

// Normalises the contents, and refuses them if they are not text.
bool source_as_text(struct source *source, struct error *error);

// These two leave the place to the caller. The first checks a point and takes the origin from it.
bool source_from_origin(const struct source *source, const double point[3], vec3 position,
                        struct error *error);
bool check_triangle_count(uint64_t count, struct error *error);

// These name the file in their errors. The first two always return false.
bool source_refuse_format(const struct source *source, const char *why, struct error *error);
bool source_refuse_no_surface(const struct source *source, struct error *error);
bool source_check_triangles(const struct source *source, uint64_t count, struct error *error);

bool prepare_obj(struct source *source, struct error *error);
bool prepare_ply(struct source *source, struct error *error);
bool prepare_stl(struct source *source, struct error *error);
bool prepare_off(struct source *source, struct error *error);
bool prepare_dxf(struct source *source, struct error *error);
bool prepare_fbx(struct source *source, struct error *error);
bool prepare_dae(struct source *source, struct error *error);
bool prepare_3ds(struct source *source, struct error *error);

// The caller frees `mesh` even on failure.
bool read_gltf(struct source *source, struct mesh *mesh, struct error *error);
bool read_3mf(struct source *source, struct mesh *mesh, struct error *error);
