// What the can sees of the scene: 1 / z of the nearest surface, in the can's own space.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/spray/reach.h"

enum { DEPTH_MAP_SIDE_LIMIT = 1024 };

struct can_view {
  mat4 from_world; // x is right, y up and z ahead
  vec4 window;     // the middle and the half size of the map, at z = 1
  int side;        // pixels
  float range;     // nothing further away matters
};

struct depth_map {
  struct kernel *program;
  GLuint texture, framebuffer;
  struct occluder {
    GLuint vertex_array;
    struct balls clusters; // of triangles that follow each other
    bool painted;
  } occluders[OBJECT_LIMIT];
  uint32_t *reached;
};

void depth_map_init(struct depth_map *map, const struct simulation *simulation);
void depth_map_free(struct depth_map *map);

// Draws what the sweep can reach of all objects that are visible or painted. Returns how many
// triangles that was.
size_t depth_map_draw(struct depth_map *map, const struct scene *scene, const struct sweep *sweep,
                      const struct can_view *view);

// Sets the uniforms `to_can` and `window`.
void can_view_apply(const struct can_view *view, const struct object *object,
                    struct kernel *kernel);
