// Gathers a DXF file's faces, with its blocks put in their places. Assimp neither turns nor nests
// blocks, and reads coordinates as floats.
#include "protocol/support/memory.h"
#include "sim/import/dxf_drawing.h"
#include "sim/import/polygons.h"
#include "sim/import/reply.h"
#include "sim/import/transform.h"

#include <stdlib.h>
#include <string.h>

enum { NESTING_LIMIT = 64, VISIT_LIMIT = 8 * MESH_TRIANGLE_LIMIT };
enum { BY_BLOCK = 0, BY_LAYER = 256 };
enum { CLOSED_ROWS = 1, GRID = 16, CLOSED_COLUMNS = 32, POLYFACE = 64, FACE = 128 };

struct dxf_reader {
  struct model_file *input;
  struct dxf_drawing drawing;
  struct polygons polygons;
  double (*points)[3], *corners; // of the current entity and face
  size_t point_count, point_capacity, corner_count, corner_capacity;
  uint64_t visits, solid_count;
  const struct dxf_record *current;
};

// What an entity takes from the block that it is in.
struct context {
  struct transform transform;
  vec3 color;
  const struct dxf_record *layer;
  int depth;
};

static void read_color(const struct dxf_record *record, int number, vec3 color) {
  int rgb = dxf_integer(record, 420, -1);
  for (int i = 0; rgb >= 0 && i < 3; i++)
    color[i] = (float)(rgb >> (16 - 8 * i) & 0xff) / 255;
  if (rgb < 0 && number > BY_BLOCK && number < BY_LAYER)
    dxf_palette(number, color);
}

// Takes on the entity's layer and colour. Returns whether it is shown.
static bool enter(const struct dxf_reader *reader, const struct dxf_record *entity,
                  struct context *context) {
  const char *layer = dxf_text(entity, 8, "0");
  if (!context->depth || strcmp(layer, "0") != 0)
    context->layer = dxf_find(&reader->drawing.layers, layer);
  int number = dxf_integer(entity, 62, BY_LAYER);
  int layer_number = context->layer ? dxf_integer(context->layer, 62, 7) : 7;
  if (number != BY_BLOCK)
    glm_vec3_one(context->color);
  if (number == BY_LAYER && context->layer)
    read_color(context->layer, abs(layer_number), context->color);
  read_color(entity, number, context->color);
  bool frozen = context->layer && dxf_integer(context->layer, 70, 0) & 1;
  bool switched_off = layer_number < 0 && !dxf_is(entity, "INSERT");
  bool on_paper = dxf_integer(entity, 67, 0), invisible = dxf_integer(entity, 60, 0);
  return !frozen && !switched_off && !on_paper && !invisible;
}

static double *add_point(struct dxf_reader *reader) {
  reader->points = reserve(reader->points, &reader->point_capacity, reader->point_count + 1,
                           sizeof *reader->points);
  return memset(reader->points[reader->point_count++], 0, sizeof *reader->points);
}

static void add_corner(struct dxf_reader *reader, double point) {
  reader->corners =
      reserve(reader->corners, &reader->corner_capacity, reader->corner_count + 1, sizeof(double));
  reader->corners[reader->corner_count++] = point;
}

// Of the corners added since the last one. Each gets a vertex of its own.
static bool add_face(struct dxf_reader *reader, const struct context *context,
                     struct error *error) {
  struct polygons *polygons = &reader->polygons;
  struct polygon face = {reader->corners};
  size_t count = reader->corner_count;
  reader->corner_count = 0;
  if (transform_mirrors(&context->transform))
    for (size_t i = 0; i < count / 2; i++) {
      double last = reader->corners[count - 1 - i];
      reader->corners[count - 1 - i] = reader->corners[i];
      reader->corners[i] = last;
    }
  for (; count >= 3 && face.size < count; face.size++) {
    double point = reader->corners[face.size], placed[3];
    if (!(point >= 0 && point < (double)reader->point_count))
      return REFUSE(error, ERROR_BAD_FILE, "a face uses a vertex beyond the %zu that it has",
                    reader->point_count);
    struct polygon_vertex vertex = BLANK_POLYGON_VERTEX;
    glm_vec3_copy((float *)context->color, vertex.color);
    transform_point(&context->transform, reader->points[(size_t)point], placed);
    reader->corners[face.size] = (double)polygons->vertex_count;
    if (!polygons_add_vertex(polygons, reader->input, placed, vertex, error))
      return false;
  }
  face.index_limit = (uint32_t)polygons->vertex_count;
  return polygons_add_face(polygons, face, error) &&
         check_triangle_count(polygons->triangle_count, error);
}

// A triangle repeats its third corner, or leaves out the fourth.
static bool add_3dface(struct dxf_reader *reader, const struct dxf_record *entity,
                       const struct context *context, struct error *error) {
  for (int k = 0; k < (dxf_text(entity, 13, NULL) ? 4 : 3); k++) {
    double *point = add_point(reader);
    dxf_point(entity, 10 + k, point);
    const double *third = reader->points[SMALLER(k, 2)];
    if (k < 3 || point[0] != third[0] || point[1] != third[1] || point[2] != third[2])
      add_corner(reader, k);
  }
  return add_face(reader, context, error);
}

static bool add_grid(struct dxf_reader *reader, const struct dxf_record *entity,
                     const struct context *context, struct error *error) {
  int flags = dxf_integer(entity, 70, 0), counts = dxf_integer(entity, 75, 0) ? 73 : 71;
  int64_t rows = dxf_integer(entity, counts, 0), columns = dxf_integer(entity, counts + 1, 0);
  if (rows < 1 || columns < 1 || rows * columns > (int64_t)reader->point_count)
    return REFUSE(error, ERROR_BAD_FILE, "its %zu vertices do not fill its grid",
                  reader->point_count);
  for (int64_t row = 0; row < rows - !(flags & CLOSED_ROWS); row++) {
    for (int64_t column = 0; column < columns - !(flags & CLOSED_COLUMNS); column++) {
      for (int k = 0; k < 4; k++) {
        int64_t point = (row + (k == 1 || k == 2)) % rows * columns + (column + (k > 1)) % columns;
        add_corner(reader, (double)point);
      }
      if (!add_face(reader, context, error))
        return false;
    }
  }
  return true;
}

static bool is_face(const struct dxf_record *vertex) {
  return dxf_integer(vertex, 71, 0) && (dxf_integer(vertex, 70, FACE) & FACE);
}

static bool add_polyline(struct dxf_reader *reader, const struct dxf_record *entity,
                         const struct context *context, struct error *error) {
  enum { SPLINE_FRAME = 16 };
  int flags = dxf_integer(entity, 70, POLYFACE);
  for (const struct dxf_record *vertex = entity + 1; dxf_is(vertex, "VERTEX"); vertex++) {
    reader->visits++;
    if (!is_face(vertex) && !(dxf_integer(vertex, 70, 0) & SPLINE_FRAME))
      dxf_point(vertex, 10, add_point(reader));
  }
  if (flags & GRID && !(flags & POLYFACE))
    return add_grid(reader, entity, context, error);
  for (const struct dxf_record *vertex = entity + 1; dxf_is(vertex, "VERTEX"); vertex++) {
    if (!is_face(vertex))
      continue;
    // They count from 1, and a minus sign only hides an edge.
    for (int code = 71, last = 0; code <= 74; code++) {
      int point = abs(dxf_integer(vertex, code, 0));
      if (point && point != last)
        add_corner(reader, point - 1);
      last = point;
    }
    struct context own = *context;
    read_color(vertex, dxf_integer(vertex, 62, BY_LAYER), own.color);
    reader->current = vertex;
    if (!add_face(reader, &own, error))
      return false;
  }
  return true;
}

// Code 92 starts its vertices, and 93 its faces, each of which is a count and that many indices.
static bool add_mesh(struct dxf_reader *reader, const struct dxf_record *entity,
                     const struct context *context, struct error *error) {
  const struct dxf_pair *pair = entity->pairs, *end = pair + entity->count;
  reader->visits += entity->count / 4;
  for (; pair < end && pair->code != 93; pair++) {
    if (pair->code == 10)
      add_point(reader);
    if (reader->point_count && (pair->code == 10 || pair->code == 20 || pair->code == 30))
      reader->points[reader->point_count - 1][pair->code / 10 - 1] = pair->number;
  }
  for (pair += pair < end; pair < end && pair->code == 90;) {
    double size = pair++->number;
    while ((double)reader->corner_count < size && pair < end && pair->code == 90)
      add_corner(reader, pair++->number);
    if (!add_face(reader, context, error))
      return false;
  }
  return true;
}

// The axes of an entity's own plane, by the format's "arbitrary axis algorithm".
static struct transform plane_of(const struct dxf_record *entity) {
  double axes[4][3] = {
      [2] = {dxf_number(entity, 210, 0), dxf_number(entity, 220, 0), dxf_number(entity, 230, 1)}};
  double *x = axes[0], *y = axes[1], *z = axes[2], length = hypot(hypot(z[0], z[1]), z[2]);
  if (!(length > 0))
    return TRANSFORM_IDENTITY;
  for (int i = 0; i < 3; i++)
    z[i] /= length;
  bool near_pole = fabs(z[0]) < 1.0 / 64 && fabs(z[1]) < 1.0 / 64;
  memcpy(x, near_pole ? (double[]){z[2], 0, -z[0]} : (double[]){-z[1], z[0], 0}, sizeof axes[0]);
  length = hypot(hypot(x[0], x[1]), x[2]);
  for (int i = 0; i < 3; i++)
    x[i] /= length;
  for (int i = 0; i < 3; i++)
    y[i] = z[(i + 1) % 3] * x[(i + 2) % 3] - z[(i + 2) % 3] * x[(i + 1) % 3];
  return transform_from_columns((const double *)axes, 3);
}

static bool add_entity(struct dxf_reader *reader, const struct dxf_record *entity,
                       struct context context, struct error *error);

static bool count_visit(struct dxf_reader *reader, struct error *error) {
  return ++reader->visits <= VISIT_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE, "its blocks place more than the limit of %d entities",
                VISIT_LIMIT);
}

static bool add_insert(struct dxf_reader *reader, const struct dxf_record *entity,
                       struct context context, struct error *error) {
  const char *name = dxf_text(entity, 2, "");
  const struct dxf_record *block = dxf_find(&reader->drawing.blocks, name);
  if (!block) {
    reply_warning("line %u: the block \"%.80s\" is missing", entity->pairs->line, name);
    return true;
  }
  if (++context.depth > NESTING_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "the block \"%.80s\" contains itself", name);
  double at[3], base[3], half_angle = dxf_number(entity, 50, 0) * M_PI / 360;
  dxf_point(entity, 10, at);
  dxf_point(block, 10, base);
  struct transform turned =
      transform_join(transform_join(context.transform, plane_of(entity)),
                     transform_compose(at, (double[]){0, 0, sin(half_angle), cos(half_angle)},
                                       (double[]){1, 1, 1}));
  int64_t columns = LARGER(dxf_integer(entity, 70, 1), 1);
  for (int64_t i = 0; i < columns * LARGER(dxf_integer(entity, 71, 1), 1); i++) {
    const int64_t cell[3] = {i % columns, i / columns, 0};
    struct transform own = {0};
    for (int axis = 0; axis < 3; axis++) {
      double scale = own.rows[axis][axis] = dxf_number(entity, 41 + axis, 1);
      own.rows[axis][3] =
          (double)cell[axis] * dxf_number(entity, 44 + axis, 0) - scale * base[axis];
    }
    context.transform = transform_join(turned, own);
    if (!count_visit(reader, error))
      return false;
    for (const struct dxf_record *inner = block + 1;
         !dxf_is(inner, "ENDBLK") && !dxf_is(inner, "ENDSEC") && !dxf_is(inner, "EOF"); inner++)
      if (!add_entity(reader, inner, context, error))
        return false;
  }
  return true;
}

static bool add_entity(struct dxf_reader *reader, const struct dxf_record *entity,
                       struct context context, struct error *error) {
  if (dxf_is(entity, "VERTEX"))
    return true;
  reader->current = entity;
  reader->point_count = 0;
  if (!count_visit(reader, error))
    return false;
  if (!enter(reader, entity, &context))
    return true;
  reader->solid_count += dxf_is(entity, "3DSOLID") || dxf_is(entity, "BODY") ||
                         dxf_is(entity, "REGION") || strstr(entity->type, "SURFACE");
  return dxf_is(entity, "3DFACE")     ? add_3dface(reader, entity, &context, error)
         : dxf_is(entity, "POLYLINE") ? add_polyline(reader, entity, &context, error)
         : dxf_is(entity, "MESH")     ? add_mesh(reader, entity, &context, error)
         : dxf_is(entity, "INSERT")   ? add_insert(reader, entity, context, error)
                                      : true;
}

// One grey all over is what exporters write when nobody chose a colour.
static void drop_plain_grey(struct polygons *polygons) {
  for (size_t i = 0; i < polygons->vertex_count; i++)
    if (!glm_vec3_eq(polygons->vertices[i].color, polygons->vertices[0].color[0]))
      return;
  for (size_t i = 0; i < polygons->vertex_count; i++)
    glm_vec3_one(polygons->vertices[i].color);
}

bool prepare_dxf(struct model_file *input, struct error *error) {
  struct dxf_reader reader = {input};
  bool ok = dxf_parse(&reader.drawing, input, error);
  struct context top = {transform_upright(2, 1, 1), {1, 1, 1}};
  for (size_t i = 0; ok && i + 1 < reader.drawing.record_count; i++) {
    const struct dxf_record *record = &reader.drawing.records[i];
    if (!strcasecmp(record->section, "ENTITIES") && !add_entity(&reader, record, top, error))
      ok = REFUSE_IN(error, "%s:%u", input->path, reader.current->pairs->line);
  }
  if (ok && reader.solid_count)
    reply_warning("its solids are left out; turn them into meshes before saving");
  drop_plain_grey(&reader.polygons);
  ok = ok && polygons_finish(&reader.polygons, input, error);
  polygons_free(&reader.polygons);
  dxf_free(&reader.drawing);
  free(reader.points);
  free(reader.corners);
  return ok;
}
