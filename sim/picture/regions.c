#include "sim/picture/regions.h"

#include "sim/geometry/room_place.h"

#include <string.h>

// In metres. A projector whose picture ends at a face's edge does not see the face.
#define EDGE_CLEARANCE 0.002
enum { CURVED_PIECES = 8 };

// Metres of the net over the whole picture.
static void find_span(const struct picture_layout *layout, double span[2]) {
  picture_layout_scale(layout, &layout->objects[0], layout->objects[0].aspect, span);
  for (int axis = 0; axis < 2; axis++)
    span[axis] = layout->net.main.size[axis] / span[axis];
}

static double within(double offset, double length) {
  return CLAMPED(offset, EDGE_CLEARANCE - length / 2, length / 2 - EDGE_CLEARANCE);
}

static void locate(void *context, const double uv[2], float point[3]) {
  const struct picture_layout *layout = &((const struct picture *)context)->layout;
  const struct room_net *net = &layout->net;
  const struct room_layout *room = net->room;
  double span[2];
  find_span(layout, span);
  double x = (uv[0] - 0.5) * span[0], y = (uv[1] - 0.5) * span[1], up = y - net->main.middle[1];
  const struct net_face *level = up < 0 ? &net->floor : &net->ceiling;
  struct room_place place = room_wall_place(room, net->main.along + within(x, net->main.size[0]),
                                            room->wall_height / 2 + within(up, room->wall_height));
  if (fabs(up) > room->wall_height / 2 && (up < 0 ? net->faces.floor : net->faces.ceiling) &&
      fabs(x - level->middle[0]) <= room->size[0] / 2) {
    double back = within(up < 0 ? level->middle[1] - y : y - level->middle[1], room->size[2]);
    place.point[0] = room->low[0] + room->size[0] / 2 + within(x - level->middle[0], room->size[0]);
    place.point[1] = up < 0 ? 0 : room->wall_height;
    place.point[2] = room->low[1] + room->size[2] / 2 + back;
  }
  for (int axis = 0; axis < 3; axis++)
    point[axis] = (float)place.point[axis];
}

static int compare_cuts(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

void picture_cut_into_regions(struct picture *picture, struct channel *channel) {
  const struct picture_layout *layout = &picture->layout;
  const struct room_net *net = &layout->net;
  for (int i = 0; i < layout->count; i++)
    if (layout->objects[i].mapping != MAPPING_AROUND)
      return;
  const struct room_layout *room = net->room;
  if (room->form == ROOM_DOME || !memchr(net->faces.walls, true, sizeof net->faces.walls))
    return;
  double span[2];
  find_span(layout, span);
  bool curved = room_is_curved(room);
  for (int i = 0; i < (curved ? CURVED_PIECES : room->corner_count); i++) {
    double along = remainder(room->starts[i] - net->main.along, room_perimeter(room));
    double cut = curved ? (double)i / CURVED_PIECES : 0.5 + along / span[0];
    if (cut > 0 && cut < 1)
      picture->cuts[channel->cut_count++] = (float)cut;
  }
  qsort(picture->cuts, (size_t)channel->cut_count, sizeof *picture->cuts, compare_cuts);
  channel->cuts = picture->cuts;
  channel->locate = locate;
}
