#include "server/show/room/curve_reader.h"

#include "server/show/room/curved_room.h"

#include <string.h>

#define FAR ROOM_EXTENT_LIMIT
#define USUAL_RADIUS 5.0 // metres, of a surface that the room lacks

#define PARAMS_STRUCT struct curve_params
static const struct param curve_rows[] = {
    {PARAM(projection), PARAM_CHOICE, "fisheye", .choices = projection_names + PROJECTION_FISHEYE},
    {PARAM(field_of_view), PARAM_NUMBER, NULL, 1, 360, "°"},
    {PARAM(tilt), PARAM_NUMBER, "0", -180, 180, "°"},
    {PARAM(heading), PARAM_NUMBER, "0", -360, 360, "°"},
    {PARAM(radius), PARAM_NUMBER, NULL, 0.1, FAR / 2, "m"},
    {PARAM(centre), PARAM_VECTOR, NULL, -FAR, FAR, "m"},
};
const struct param_table curve_table = PARAM_TABLE(curve_rows);

bool curve_place(struct curve *curve, const struct room *room, const struct curve_params *params,
                 struct error *error) {
  enum projection projection = PROJECTION_FISHEYE + params->projection;
  double field = params->field_of_view;
  if (room_has_surface_for(room, projection) && !params->radius && !params->centre.count) {
    if (projection == PROJECTION_CYLINDRICAL && params->tilt)
      return REFUSE(error, ERROR_BAD_VALUE,
                    "the room's wall is upright, so a picture on it has no \"tilt\"");
    *curve = room_curve(room, projection, field);
  } else {
    double usual = projection == PROJECTION_FISHEYE ? 180 : 360;
    *curve = curve_whole(projection, params->radius ? params->radius : USUAL_RADIUS,
                         field ? field : usual);
    memcpy(curve->centre, params->centre.count ? params->centre.value : room->eye,
           sizeof curve->centre);
  }
  curve->tilt = params->tilt;
  curve->heading = params->heading;
  return true;
}

bool expect_no_curve(const cJSON *projector, struct error *error) {
  for (size_t i = 0; i < curve_table.count; i++)
    if (json_get(projector, curve_rows[i].name))
      return REFUSE(error, ERROR_BAD_VALUE,
                    "\"%s\" goes with a curved \"projection\", such as \"fisheye\"",
                    curve_rows[i].name);
  return true;
}
