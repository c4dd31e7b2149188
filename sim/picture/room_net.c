#include "sim/picture/room_net.h"

#include "sim/geometry/room_place.h"

// Walls that meet at less than about 20° count as one face.
#define SMOOTH_COSINE 0.94

static enum room_part part_of(const struct room_layout *room, const struct corner corners[3]) {
  float rise = corners[0].normal[1];
  return rise > 0.5f                               ? ROOM_FLOOR
         : rise < -0.5f && room->form != ROOM_DOME ? ROOM_CEILING
                                                   : ROOM_WALL;
}

static int wall_of(const struct room_layout *room, const struct corner corners[3]) {
  double share = (corners[0].uv[0] + corners[1].uv[0] + corners[2].uv[0]) / 3;
  return room_wall_place(room, share * room_perimeter(room), 0).wall;
}

void room_net_add(struct room_net *net, const struct room_layout *room, const struct mesh *mesh) {
  net->room = room;
  // An object with none of the room's faces is a speck under the floor.
  for (uint32_t t = 0; t < mesh->triangle_count && mesh->positions[0][1] > -0.005f; t++) {
    enum room_part part = part_of(room, mesh->corners[t]);
    net->faces.floor |= part == ROOM_FLOOR;
    net->faces.ceiling |= part == ROOM_CEILING;
    if (part == ROOM_WALL)
      net->faces.walls[wall_of(room, mesh->corners[t])] = true;
  }
}

static double wall_length(const struct room_layout *room, int wall) {
  return room->starts[wall + 1] - room->starts[wall];
}

// Where the plan is met by someone who walks from its middle to the front.
static struct room_place front_of(const struct room_layout *room) {
  struct room_faces all = {0};
  for (int wall = 0; wall < room->corner_count; wall++)
    all.walls[wall] = true;
  struct room_place place;
  if (!room_cast(room, &all, (double[]){room->centre[0], 0, room->centre[1]}, (double[]){0, 0, -1},
                 &place))
    return room_wall_place(room, room_perimeter(room) / 2, 0);
  double middle = room->starts[place.wall] + wall_length(room, place.wall) / 2;
  return room_is_curved(room) ? place : room_wall_place(room, middle, 0);
}

// The wall that ends the longest stretch with no chosen wall, or -1 if there is no such stretch.
static int after_widest_gap(const struct room_net *net) {
  int count = net->room->corner_count, best = -1;
  double gap = 0, widest = 0;
  for (int i = 0; i < 2 * count; i++) {
    bool chosen = net->faces.walls[i % count];
    if (chosen && gap > widest) {
      widest = gap;
      best = i % count;
    }
    gap = chosen ? 0 : gap + wall_length(net->room, i % count);
  }
  return best;
}

static bool starts_face(const struct room_net *net, int wall) {
  int before = (wall + net->room->corner_count - 1) % net->room->corner_count;
  double own[2], other[2];
  room_wall_normal(net->room, wall, own);
  room_wall_normal(net->room, before, other);
  return !net->faces.walls[wall] || !net->faces.walls[before] ||
         own[0] * other[0] + own[1] * other[1] < SMOOTH_COSINE;
}

static struct net_face wall_face(const struct room_net *net, int wall, bool unfolded) {
  const struct room_layout *room = net->room;
  int count = room->corner_count, first = unfolded ? after_widest_gap(net) : -1;
  if (room->form == ROOM_DOME)
    return (struct net_face){{2 * room_wall_rise(room), 2 * room_wall_rise(room)}};
  for (int back = 0; !unfolded && first < 0 && back < count; back++)
    if (starts_face(net, (wall + count - back) % count))
      first = (wall + count - back) % count;
  if (first < 0)
    return (struct net_face){
        {room_perimeter(room), room->wall_height}, .along = front_of(room).along, .closed = true};
  double passed = 0, width = 0;
  for (int i = 0; i < count && (unfolded || !i || !starts_face(net, (first + i) % count)); i++) {
    passed += wall_length(room, (first + i) % count);
    width = net->faces.walls[(first + i) % count] ? passed : width;
  }
  return (struct net_face){{width, room->wall_height}, .along = room->starts[first] + width / 2};
}

// The floor and the ceiling hang on the front wall, so that a picture goes on over that edge.
static void unfold(struct room_net *net, struct net_face *walls) {
  const struct room_layout *room = net->room;
  struct room_place front = front_of(room);
  double depth = room->size[2], below = net->faces.floor * depth,
         above = net->faces.ceiling * depth;
  double width = fmax(walls->size[0], below + above > 0 ? room->size[0] : 0);
  double height = walls->size[1] + below + above, spare = (width - room->size[0]) / 2;
  double shift = room->form == ROOM_DOME
                     ? 0
                     : remainder(front.along - walls->along, room_perimeter(room)) + room->low[0] +
                           room->size[0] / 2 - front.point[0];
  shift = fmax(fmin(shift, spare), -spare);
  net->floor = (struct net_face){{width, height}, {shift, (depth - height) / 2}};
  net->ceiling = (struct net_face){{width, height}, {shift, (height - depth) / 2}};
  *walls =
      (struct net_face){{width, height}, {0, (below - above) / 2}, walls->along, walls->closed};
}

void room_net_arrange(struct room_net *net, bool unfolded) {
  const struct room_layout *room = net->room;
  int count = room->corner_count, front = front_of(room).wall, main = -1;
  for (int i = 0; i < count && main < 0; i++)
    main = net->faces.walls[(front + i) % count] ? (front + i) % count : -1;
  net->floor = (struct net_face){{room->size[0], room->size[2]}, .rank = main >= 0};
  net->ceiling = (struct net_face){{room->size[0], room->size[2]}, .rank = 2};
  net->main = main < 0 ? net->floor : wall_face(net, main, unfolded);
  if (unfolded && (main >= 0 || (net->faces.floor && net->faces.ceiling))) {
    net->main = main < 0 ? (struct net_face){0} : net->main;
    unfold(net, &net->main);
  }
  for (int wall = 0; wall < count; wall++) {
    net->walls[wall] = unfolded ? net->main : wall_face(net, wall, false);
    net->walls[wall].rank = net->walls[wall].along == net->main.along ? 0 : 3;
  }
}

const struct net_face *room_net_place(const struct room_net *net, const struct mesh *mesh,
                                      uint32_t triangle, double places[3][2]) {
  const struct room_layout *room = net->room;
  const struct corner *corners = mesh->corners[triangle];
  enum room_part part = part_of(room, corners);
  const struct net_face *face = part == ROOM_FLOOR     ? &net->floor
                                : part == ROOM_CEILING ? &net->ceiling
                                                       : &net->walls[wall_of(room, corners)];
  double perimeter = room_perimeter(room), rise = room_wall_rise(room);
  double middle = (corners[0].uv[0] + corners[1].uv[0] + corners[2].uv[0]) / 3 * perimeter;
  // Neighbours on a closed face share their corners, so all of it must take the same turn.
  double turns = face->closed ? 0 : round((middle - face->along) / perimeter);
  for (int k = 0; k < 3; k++) {
    double u = corners[k].uv[0], v = corners[k].uv[1], *place = places[k];
    if (part != ROOM_WALL) {
      place[0] = (u - 0.5) * room->size[0];
      place[1] = (0.5 - v) * room->size[2];
    } else if (room->form == ROOM_DOME) {
      place[0] = -v * rise * sin(2 * M_PI * u);
      place[1] = v * rise * cos(2 * M_PI * u);
    } else {
      place[0] = (u - turns) * perimeter - face->along;
      place[1] = (0.5 - v) * rise;
    }
    place[0] += face->middle[0];
    place[1] += face->middle[1];
  }
  return face;
}
