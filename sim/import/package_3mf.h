// What a 3MF file holds: a ZIP archive of XML documents, each with numbered resources. Assimp is
// not used for it, as it ignores units and the objects that slicers keep in documents of their own.
#pragma once

#include "sim/import/model_file.h"
#include "sim/import/transform.h"

#include <zip.h>

enum resource_kind { RESOURCE_OBJECT, RESOURCE_COLORS, RESOURCE_UVS, RESOURCE_IMAGE };

// Numbers that are absent are -1.
struct triangle_3mf {
  int64_t vertices[3], group, properties[3];
};

// A use of an object, by the build or by another object.
struct component_3mf {
  int document;
  int64_t id;
  struct transform transform;
};

struct resource_3mf {
  enum resource_kind kind;
  int document;
  int64_t id;
  int64_t group, property; // an object's default, or in `group` the image of some UVs
  char *path;              // of an image
  double (*values)[3];     // vertices, linear colours or UVs
  struct triangle_3mf *triangles;
  struct component_3mf *components;
  size_t value_count, triangle_count, component_count;
  size_t value_capacity, triangle_capacity, component_capacity;
};

struct package_3mf {
  zip_t *archive;
  char **documents; // the first is the root
  struct resource_3mf *resources, build;
  size_t document_count, document_capacity, resource_count, resource_capacity;
  double metres; // in the root's unit
};

// Errors leave the file's name to the caller. Call package_3mf_close whether it succeeds or not.
bool package_3mf_open(struct package_3mf *package, const struct bytes *file, struct error *error);
void package_3mf_close(struct package_3mf *package);

bool package_3mf_read(const struct package_3mf *package, const char *path, struct bytes *out,
                      struct error *error);

// Or NULL.
const struct resource_3mf *package_3mf_find(const struct package_3mf *package, int document,
                                            int64_t id);
