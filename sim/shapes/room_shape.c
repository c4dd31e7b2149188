#include "sim/geometry/room_mesh.h"
#include "sim/shapes/shape.h"

struct room_shape_params {
  param_text faces;
  double spacing;
};

#define PARAMS_STRUCT struct room_shape_params
static const struct param rows[] = {
    {PARAM(faces), PARAM_TEXT, "walls,floor", 0, 0, "",
     "A list of the surfaces to take; lit is those that have a projector", .rebuild = true,
     .choices = room_face_names},
    {PARAM(spacing), PARAM_NUMBER, "0.25", 0.005, 10, "m",
     "Between its points, whatever the room's size", .rebuild = true},
};

// More than this in one direction would take long to fill.
enum { MOST_STEPS = 20000 };

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct room_shape_params *params = request->params;
  const struct room_layout *room = request->room;
  struct room_faces faces = room_faces_named(room, params->faces);
  double area = room_faces_area(room, &room->built),
         least = fmax(sqrt(2.5 * area / MESH_TRIANGLE_LIMIT), room_perimeter(room) / MOST_STEPS);
  if (params->spacing < least)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "this room is too large for a spacing of %g m; give %.2g or more",
                  params->spacing, 1.05 * least);
  room_mesh(room, &faces, params->spacing, mesh);
  return true;
}

const struct shape_type room_shape = {
    "room", "The real room's surfaces, in their place and at their size", PARAM_TABLE(rows), build};
