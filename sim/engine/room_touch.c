#include "sim/engine/room_touch.h"

bool room_touch_place(const struct room_layout *room, const struct room_faces *faces,
                      const struct event *event, struct room_place *place) {
  const float *start = event->point.given ? event->point.value : event->origin.value,
              *way = event->direction.value;
  double origin[3] = {start[0], start[1], start[2]};
  if (event->point.given)
    return room_nearest(room, faces, origin, place);
  return event->origin.given &&
         room_cast(room, faces, origin, (double[]){way[0], way[1], way[2]}, place);
}
