// A simulation's picture: it lies on the objects that the simulation is on, goes out as the channel
// "picture", and can feed other simulations. Its values are sRGB and alpha, not premultiplied. Row
// 0 is the lowest, and coordinates run from 0 to 1 from the lower left.
#pragma once

#include "sim/picture/layout.h"
#include "sim/picture/source.h"

// It must not move once it is made.
struct picture {
  int columns, rows;
  struct picture_layout layout;
  struct simulation *simulation;
  struct picture_source source;
  struct channel *channel;
  float cuts[ROOM_CORNER_LIMIT];
  struct picture_places *places; // once they have been asked for
};

// For the simulation's `shape`.
bool picture_shape(struct simulation *simulation, const struct picture_params *params,
                   struct error *error);

// For its `create`: settles the size, and declares the channel and the layer. `aspect` is width
// over height for content that has a shape of its own, or 0 to take the surface's. On no object
// that is 16:9.
void picture_create(struct picture *picture, struct simulation *simulation,
                    const struct picture_params *params, double aspect);

// After that, for one whose alpha is always 1, which then need not travel.
void picture_mark_opaque(struct picture *picture);

// Takes one that is all zero.
void picture_free(struct picture *picture);

// Call it whenever the picture has changed, and first in `reset` at the latest. The texture is
// `columns` by `rows`, of any RGBA format that can be filtered, and may be another each time.
void picture_update(struct picture *picture, GLuint texture);

// False if the touch misses the picture. `radius` may be NULL; it is given in metres, and comes
// back as a share of the picture's height.
bool picture_locate(const struct picture *picture, const struct touch *touch, float at[2],
                    float *radius);

// Textures of the picture's size, for texelFetch or nearest sampling. `points` has each texel's
// place in the room, with 1 in w, or all 0 where the picture lies on nothing. A picture on no
// object stands 1 m high at the origin, facing +Z.
struct picture_surface {
  GLuint points, normals;
};

// The first call takes a while, so make it in `create` if they will be needed. Later ones follow
// objects that have moved, and may then change the bound program and image units.
struct picture_surface picture_surface(struct picture *picture);
