#include "server/show/room/warp_mesh.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TYPE_POLAR = 1, TYPE_RECTANGULAR = 2 };
#define VALUE_LIMIT 1000.0

static bool read_header(struct warp_mesh *mesh, struct lines *lines, struct error *error) {
  uint32_t type;
  if (!lines_next(lines))
    return REFUSE(error, ERROR_BAD_FILE, "%s: the warp mesh is empty", lines->path);
  if (!lines_count(lines, &type, error))
    return false;
  if (type != TYPE_RECTANGULAR) {
    error_set(error, ERROR_UNSUPPORTED,
              "a warp mesh of type %u%s is not supported; only type 2 (rectangular) is", type,
              type == TYPE_POLAR ? " (polar)" : "");
    return REFUSE_IN_LINE(lines, error);
  }
  if (!lines_has_word(lines) && !lines_next(lines))
    return REFUSE_LINE(lines, error, "the warp mesh ends before its numbers of columns and rows");
  if (!lines_count(lines, &mesh->columns, error) || !lines_count(lines, &mesh->rows, error))
    return false;
  return (SMALLER(mesh->columns, mesh->rows) >= 2 &&
          LARGER(mesh->columns, mesh->rows) <= WARP_SIDE_LIMIT) ||
         REFUSE_LINE(lines, error, "a warp mesh has 2 to %d nodes a side, not %u × %u",
                     WARP_SIDE_LIMIT, mesh->columns, mesh->rows);
}

static bool read_node(struct lines *lines, float *node, struct error *error) {
  for (int i = 0; i < WARP_NODE_FLOATS; i++) {
    double value;
    if (!lines_number(lines, &value, error))
      return false;
    if (!(fabs(value) <= VALUE_LIMIT))
      return REFUSE_LINE(lines, error, "%g is not a number within ±%g", value, VALUE_LIMIT);
    node[i] = (float)value;
  }
  return !lines_has_word(lines) ||
         REFUSE_LINE(lines, error, "a node is five numbers, x y u v intensity, and this has more");
}

static bool read_nodes(struct warp_mesh *mesh, struct lines *lines, struct error *error) {
  uint32_t count = mesh->columns * mesh->rows;
  mesh->nodes = allocate(count, WARP_NODE_FLOATS * sizeof(float));
  for (uint32_t i = 0; i < count; i++) {
    if (!lines_next(lines))
      return REFUSE_LINE(lines, error,
                         "the warp mesh is short: it ends after %u of its %u nodes (%u × %u)", i,
                         count, mesh->columns, mesh->rows);
    if (!read_node(lines, mesh->nodes + WARP_NODE_FLOATS * i, error))
      return false;
  }
  return !lines_next(lines) ||
         REFUSE_LINE(lines, error, "the warp mesh has more than %u × %u nodes", mesh->columns,
                     mesh->rows);
}

// The file's x spans ± the output's aspect, which it does not state, so its own extent stands in.
static bool make_relative(struct warp_mesh *mesh, const char *name, struct error *error) {
  float *end = mesh->nodes + WARP_NODE_FLOATS * mesh->columns * mesh->rows, width = 0, height = 0;
  for (const float *node = mesh->nodes; node < end; node += WARP_NODE_FLOATS) {
    width = fmaxf(width, fabsf(node[0]));
    height = fmaxf(height, fabsf(node[1]));
  }
  if (fminf(width, height) < 1e-6f)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the warp mesh's nodes lie on one line", name);
  for (float *node = mesh->nodes; node < end; node += WARP_NODE_FLOATS) {
    node[0] = 0.5f + 0.5f * node[0] * height / width;
    node[1] = 0.5f - 0.5f * node[1];
    node[3] = 1 - node[3];
  }
  return true;
}

bool warp_mesh_parse(struct warp_mesh *mesh, const char *name, struct bytes *text,
                     struct error *error) {
  *mesh = (struct warp_mesh){0};
  bytes_append(text, "", 0);
  text_normalise(text);
  if (memchr(text->data, 0, text->size))
    return REFUSE(error, ERROR_BAD_FILE, "%s: a warp mesh is text, and this is not", name);
  struct lines lines = {name, (char *)text->data};
  bool ok = read_header(mesh, &lines, error) && read_nodes(mesh, &lines, error) &&
            make_relative(mesh, name, error);
  if (!ok)
    free(mesh->nodes);
  return ok;
}
