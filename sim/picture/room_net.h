// A room's surfaces laid flat, each as it is seen from inside: face by face, or unfolded into one
// sheet with the floor below the walls and the ceiling above. A dome is a disc with its front
// lowest.
#pragma once

#include "sim/geometry/mesh.h"
#include "sim/geometry/room_layout.h"

// In metres.
struct net_face {
  double size[2];   // of the sheet that it is on
  double middle[2]; // of the face, from the sheet's middle
  double along;     // for walls: how far round the plan their middle is
  bool closed;      // they go all the way round
  int rank;         // 0 for the face that stands for the others
};

struct room_net {
  const struct room_layout *room;
  struct room_faces faces;
  struct net_face walls[ROOM_CORNER_LIMIT], floor, ceiling;
  struct net_face main; // the one of rank 0
};

// Start from zero, add the meshes of `room` objects, and then arrange it.
void room_net_add(struct room_net *net, const struct room_layout *room, const struct mesh *mesh);
void room_net_arrange(struct room_net *net, bool unfolded);

// Gives the corners' places in metres from the middle of their sheet. On a closed face they may be
// out by its width.
const struct net_face *room_net_place(const struct room_net *net, const struct mesh *mesh,
                                      uint32_t triangle, double places[3][2]);
