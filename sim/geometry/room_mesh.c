#include "sim/geometry/room_mesh.h"

#include "protocol/support/memory.h"
#include "sim/geometry/outline_fill.h"
#include "sim/geometry/room_place.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

struct builder {
  const struct room_layout *layout;
  const struct room_faces *faces;
  double spacing;
  struct mesh *mesh;
  double *alongs; // of the points round the floor, with the first again at the end
  int count;
};

// A level row of points round the walls.
struct ring {
  double up;
  int count;
  const double *alongs; // NULL for even steps
  uint32_t first_vertex;
};

static int steps_over(double length, double spacing) {
  return (int)fmax(ceil(length / spacing - 0.01), 1);
}

static void divide_plan(struct builder *builder) {
  const struct room_layout *layout = builder->layout;
  size_t capacity = 0;
  for (int wall = 0; wall < layout->corner_count; wall++) {
    double length = layout->starts[wall + 1] - layout->starts[wall];
    int steps = steps_over(length, builder->spacing);
    builder->alongs =
        reserve(builder->alongs, &capacity, (size_t)(builder->count + steps) + 1, sizeof(double));
    for (int i = 0; i < steps; i++)
      builder->alongs[builder->count++] = layout->starts[wall] + length * i / steps;
    builder->alongs[builder->count] = layout->starts[wall + 1];
  }
}

static double along_of(const struct builder *builder, const struct ring *ring, int index) {
  return ring->alongs ? ring->alongs[index] : room_perimeter(builder->layout) * index / ring->count;
}

static void add_vertex(struct mesh *mesh, const double point[3]) {
  mesh_add_vertex(mesh, (vec3){(float)point[0], (float)point[1], (float)point[2]});
}

// Rings on a dome have fewer points as they shrink, and the last has one.
static struct ring add_ring(struct builder *builder, double up) {
  const struct room_layout *layout = builder->layout;
  struct ring ring = {up, builder->count, builder->alongs, builder->mesh->vertex_count};
  if (up > layout->wall_height + 1e-9) {
    double share = cos((up - layout->wall_height) / layout->radius);
    ring.count =
        share < 1e-6 ? 1 : LARGER(steps_over(share * room_perimeter(layout), builder->spacing), 5);
    ring.alongs = NULL;
  }
  for (int i = 0; i < ring.count; i++)
    add_vertex(builder->mesh, room_wall_place(layout, along_of(builder, &ring, i), up).point);
  return ring;
}

static void add_wall_triangle(struct builder *builder, const struct ring *rings[3],
                              const int indices[3]) {
  const struct room_layout *layout = builder->layout;
  double alongs[3];
  uint32_t vertices[3];
  for (int k = 0; k < 3; k++) {
    assert(rings[k]->count > 0);
    alongs[k] = along_of(builder, rings[k], indices[k]);
    vertices[k] = rings[k]->first_vertex + (uint32_t)(indices[k] % rings[k]->count);
  }
  double middle = (alongs[0] + alongs[1]) / 2;
  if (!builder->faces->walls[room_wall_place(layout, middle, 0).wall] || vertices[0] == vertices[1])
    return;
  uint32_t triangle = mesh_add_triangle(builder->mesh, vertices[0], vertices[1], vertices[2]);
  for (int k = 0; k < 3; k++) {
    struct corner *corner = &builder->mesh->corners[triangle][k];
    struct room_place place =
        room_wall_place(layout, room_is_curved(layout) ? alongs[k] : middle, rings[k]->up);
    for (int axis = 0; axis < 3; axis++)
      corner->normal[axis] = (float)place.normal[axis];
    corner->uv[0] = (float)((rings[k]->count > 1 ? alongs[k] : middle) / room_perimeter(layout));
    corner->uv[1] = (float)(1 - rings[k]->up / room_wall_rise(layout));
  }
}

// Each triangle has an edge on one ring, and goes on along whichever is behind.
static void join_rings(struct builder *builder, const struct ring *lower,
                       const struct ring *upper) {
  for (int i = 0, k = 0; i < lower->count || k < upper->count;) {
    if (k == upper->count ||
        (i < lower->count && along_of(builder, lower, i + 1) <= along_of(builder, upper, k + 1))) {
      add_wall_triangle(builder, (const struct ring *[]){lower, lower, upper},
                        (int[]){i, i + 1, k});
      i++;
    } else {
      add_wall_triangle(builder, (const struct ring *[]){upper, upper, lower},
                        (int[]){k + 1, k, i});
      k++;
    }
  }
}

static void add_band(struct builder *builder, struct ring *lower, double to) {
  double from = lower->up;
  int rows = to > from ? steps_over(to - from, builder->spacing) : 0;
  for (int row = 1; row <= rows; row++) {
    struct ring upper = add_ring(builder, from + (to - from) * row / rows);
    join_rings(builder, lower, &upper);
    *lower = upper;
  }
}

// Its border is the ring's own vertices.
static void add_level(struct builder *builder, const struct outline_fill *fill,
                      const struct ring *border, bool is_floor) {
  const struct room_layout *layout = builder->layout;
  struct mesh *mesh = builder->mesh;
  uint32_t border_count = (uint32_t)border->count, inner_offset = mesh->vertex_count - border_count;
  for (uint32_t i = border_count; i < fill->point_count; i++)
    add_vertex(mesh, (double[]){fill->points[i][0], border->up, fill->points[i][1]});
  for (uint32_t t = 0; t < fill->triangle_count; t++) {
    uint32_t vertices[3];
    for (int k = 0; k < 3; k++) {
      uint32_t point = fill->triangles[t][is_floor ? 2 - k : k];
      vertices[k] = point + (point < border_count ? border->first_vertex : inner_offset);
    }
    uint32_t triangle = mesh_add_triangle(mesh, vertices[0], vertices[1], vertices[2]);
    for (int k = 0; k < 3; k++) {
      struct corner *corner = &mesh->corners[triangle][k];
      const float *position = mesh->positions[vertices[k]];
      double back = (position[2] - layout->low[1]) / layout->size[2];
      corner->normal[1] = is_floor ? 1 : -1;
      corner->uv[0] = (float)((position[0] - layout->low[0]) / layout->size[0]);
      corner->uv[1] = (float)(is_floor ? back : 1 - back);
    }
  }
}

static void add_levels(struct builder *builder, const struct ring *bottom, const struct ring *top) {
  double(*border)[2] = allocate((size_t)builder->count, sizeof *border);
  for (int i = 0; i < builder->count; i++) {
    struct room_place place = room_wall_place(builder->layout, builder->alongs[i], 0);
    border[i][0] = place.point[0];
    border[i][1] = place.point[2];
  }
  struct outline_fill fill =
      outline_fill((struct outline){(const double(*)[2])border, builder->count}, builder->spacing);
  if (builder->faces->floor)
    add_level(builder, &fill, bottom, true);
  if (builder->faces->ceiling)
    add_level(builder, &fill, top, false);
  outline_fill_free(&fill);
  free(border);
}

void room_mesh(const struct room_layout *layout, const struct room_faces *faces, double spacing,
               struct mesh *mesh) {
  struct builder builder = {layout, faces, spacing, mesh};
  divide_plan(&builder);
  struct ring bottom = add_ring(&builder, 0), top = bottom;
  add_band(&builder, &top, layout->wall_height);
  if (faces->floor || faces->ceiling)
    add_levels(&builder, &bottom, &top);
  add_band(&builder, &top, room_wall_rise(layout));
  mesh->has_uv = true;
  free(builder.alongs);
}
