#include "sim/shapes/room_shape.h"

#include "sim/geometry/room_mesh.h"
#include "sim/params/formula.h"
#include "sim/shapes/shape.h"

#define PARAMS_STRUCT struct room_shape_params
static const struct param rows[] = {
    {PARAM(faces), PARAM_TEXT, "walls,floor", 0, 0, "",
     "A list of the surfaces to take; lit is those that have a projector", .rebuild = true,
     .choices = room_face_names},
    {PARAM(only_lit), PARAM_SWITCH, "false", 0, 0, "",
     "Whether those that have no projector are left out", .rebuild = true},
    {PARAM(spacing), PARAM_NUMBER, "0.25", 0.005, 10, "m",
     "Between its points, whatever the room's size", .rebuild = true},
    {PARAM(segments), PARAM_INTEGER, "1", 1, 1400, "",
     "Cells along the room's longest side, if that is finer than the spacing", .rebuild = true},
    {PARAM(height), PARAM_TEXT, NULL, 0, 0, "m",
     "A relief that shows as light and shade: a formula in x and z, across and down each face",
     .rebuild = true},
    {PARAM(blocks), PARAM_NUMBER, "0", 0, 100, "m",
     "Height of the blocks that it seems to be built of; 0 for none", .rebuild = true},
    {PARAM(clear), PARAM_SWITCH, "false", 0, 0, "",
     "Whether it is like glass: only its ripples show, and touches also reach what lies beyond",
     .rebuild = true},
};

// More than this in one direction would take long to fill.
enum { MOST_STEPS = 20000 };

static struct room_faces chosen_faces(const struct room_layout *room,
                                      const struct room_shape_params *params) {
  struct room_faces faces = room_faces_named(room, params->faces);
  if (!params->only_lit)
    return faces;
  for (int i = 0; i < room->corner_count; i++)
    faces.walls[i] &= room->lit.walls[i];
  faces.floor &= room->lit.floor;
  faces.ceiling &= room->lit.ceiling;
  return faces;
}

// A scene must load in a room that lacks the faces that it names, and no object may be empty. This
// lies under the floor and faces down.
static void add_speck(const struct room_layout *room, struct mesh *mesh) {
  shape_add_grid(mesh, (vec3){(float)room->centre[0], -0.01f, (float)room->centre[1]},
                 (vec3){0, 0, 0.001f}, (vec3){0.001f, 0, 0}, 1, 1);
}

static double height_at(const struct formula *formula, double x, double z, uint64_t seed) {
  return formula_value(formula, (double[]){x, z, hypot(x, z)}, seed);
}

// The surface must stay where the real one is, so the relief is lit from the upper left and kept
// in the vertex colours.
static bool shade_relief(const struct shape_request *request, struct mesh *mesh,
                         struct error *error) {
  const struct room_shape_params *params = request->params;
  const double step = 1e-3;
  struct formula formula;
  if (!formula_parse(&formula, params->height, (const char *[]){"x", "z", "r", NULL}, error))
    return false;
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
    struct corner *corner = &mesh->corners[i / 3][i % 3];
    const float *p = mesh->positions[mesh->triangles[i / 3][i % 3]], *n = corner->normal;
    double x = p[0], z = p[2];
    if (fabsf(n[1]) < 1) {
      x = room_is_curved(request->room) ? request->room->radius * atan2(x, -z)
                                        : x * n[2] - z * n[0];
      z = request->room->size[1] / 2 - p[1];
    }
    double rise = height_at(&formula, x + step, z + step, request->seed) -
                  height_at(&formula, x, z, request->seed);
    if (isnan(rise))
      return REFUSE(error, ERROR_BAD_VALUE, "it has no value at x = %g, z = %g", x, z);
    glm_vec3_fill(corner->color, (float)(1 + 0.8 * tanh(rise / step)));
  }
  mesh->has_color = true;
  return true;
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct room_shape_params *params = request->params;
  const struct room_layout *room = request->room;
  struct room_faces faces = chosen_faces(room, params);
  double area = room_faces_area(room, &room->built),
         least = fmax(sqrt(2.5 * area / MESH_TRIANGLE_LIMIT), room_perimeter(room) / MOST_STEPS);
  if (params->spacing < least)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "this room is too large for a spacing of %g m; give %.2g or more",
                  params->spacing, 1.05 * least);
  if (room_faces_area(room, &faces) == 0) {
    add_speck(room, mesh);
    return true;
  }
  double cell = fmax(fmax(room->size[0], room->size[2]) / params->segments, least);
  room_mesh(room, &faces, fmin(params->spacing, cell), mesh);
  return !params->height[0] || shade_relief(request, mesh, error) || REFUSE_IN(error, "height");
}

const struct shape_type room_shape = {
    "room", "The real room's surfaces, in their place and at their size", PARAM_TABLE(rows), build};
