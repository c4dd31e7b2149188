#include "sim/picture/texels.h"

enum { PADDING = 2 };
#define ON_EDGE 1e-6

struct canvas {
  const struct picture_layout *layout;
  int columns, rows;
  struct picture_texel *texels;
};

static void set_texel(const struct canvas *canvas, int x, int y, int object,
                      const struct mesh_hit *hit) {
  struct picture_texel *texel = &canvas->texels[(size_t)y * canvas->columns + x];
  if (texel->object > 0 && texel->depth <= hit->distance)
    return;
  const struct mesh *mesh = &canvas->layout->objects[object].object->mesh;
  *texel = (struct picture_texel){.object = (float)object + 1, .depth = hit->distance};
  for (int k = 0; k < 3; k++) {
    glm_vec3_muladds(mesh->positions[mesh->triangles[hit->triangle][k]], hit->weights[k],
                     texel->point);
    glm_vec3_muladds(mesh->corners[hit->triangle][k].normal, hit->weights[k], texel->normal);
  }
  glm_vec3_normalize(texel->normal);
}

static void fill_triangle(const struct canvas *canvas, int object, uint32_t triangle,
                          const struct laid_corner corners[3], double shift) {
  double x[3], y[3];
  for (int k = 0; k < 3; k++) {
    x[k] = (corners[k].at[0] + shift) * canvas->columns - 0.5;
    y[k] = (double)corners[k].at[1] * canvas->rows - 0.5;
  }
  double area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  double left = fmax(ceil(fmin(x[0], fmin(x[1], x[2])) - 1e-3), 0),
         right = fmin(fmax(x[0], fmax(x[1], x[2])) + 1e-3, canvas->columns - 1),
         low = fmax(ceil(fmin(y[0], fmin(y[1], y[2])) - 1e-3), 0),
         high = fmin(fmax(y[0], fmax(y[1], y[2])) + 1e-3, canvas->rows - 1);
  if (!(fabs(area) > 0 && left <= right && low <= high))
    return;
  for (int row = (int)low; row <= high; row++)
    for (int column = (int)left; column <= right; column++) {
      struct mesh_hit hit = {triangle};
      for (int k = 0; k < 3; k++) {
        int a = (k + 1) % 3, b = (k + 2) % 3;
        hit.weights[k] =
            (float)(((x[a] - column) * (y[b] - row) - (x[b] - column) * (y[a] - row)) / area);
        hit.distance += hit.weights[k] * corners[k].depth;
      }
      if (glm_vec3_min(hit.weights) > -ON_EDGE)
        set_texel(canvas, column, row, object, &hit);
    }
}

static void fill_triangles(const struct canvas *canvas, int object) {
  const struct laid_object *laid = &canvas->layout->objects[object];
  for (uint32_t t = 0; t < laid->object->mesh.triangle_count; t++) {
    struct laid_corner corners[3];
    picture_layout_triangle(canvas->layout, laid, t, corners);
    int turns = corners[0].period > 0;
    for (int turn = -turns; turn <= turns; turn++)
      fill_triangle(canvas, object, t, corners, (double)turn * corners[0].period);
  }
}

// A room is seen from its eye, and any other object from outside.
static void fill_panorama(const struct canvas *canvas, int object) {
  const struct laid_object *laid = &canvas->layout->objects[object];
  vec3 low, high, origin, way;
  mesh_bounds(&laid->object->mesh, low, high);
  float outside = laid->object->is_room ? 0 : glm_vec3_distance(low, high);
  for (int y = 0; y < canvas->rows; y++)
    for (int x = 0; x < canvas->columns; x++) {
      float at[] = {((float)x + 0.5f) / (float)canvas->columns,
                    ((float)y + 0.5f) / (float)canvas->rows};
      picture_layout_bearing(laid, at, way);
      glm_vec3_copy((float *)laid->eye, origin);
      glm_vec3_muladds(way, outside, origin);
      glm_vec3_scale(way, outside > 0 ? -1 : 1, way);
      struct mesh_hit hit;
      if (bvh_cast(&laid->object->bvh, origin, way, outside > 0 ? outside : INFINITY, &hit))
        set_texel(canvas, x, y, object, &hit);
    }
}

// Padding is marked by its depth, so that one round does not run on into itself.
static void pad(const struct canvas *canvas, int round) {
  static const int steps[][2] = {{-1, 0},  {1, 0},  {0, -1}, {0, 1},
                                 {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
  float mark = -1e9f * (float)(round + 1);
  for (int y = 0; y < canvas->rows; y++)
    for (int x = 0; x < canvas->columns; x++) {
      struct picture_texel *texel = &canvas->texels[(size_t)y * canvas->columns + x];
      for (size_t i = 0; texel->object == 0 && i < COUNT_OF(steps); i++) {
        int column = CLAMPED(x + steps[i][0], 0, canvas->columns - 1),
            row = CLAMPED(y + steps[i][1], 0, canvas->rows - 1);
        const struct picture_texel *other = &canvas->texels[(size_t)row * canvas->columns + column];
        if (other->object > 0 && other->depth != mark) {
          *texel = *other;
          texel->depth = mark;
        }
      }
    }
}

struct picture_texel *picture_texels(const struct picture_layout *layout, int columns, int rows) {
  struct canvas canvas = {layout, columns, rows,
                          allocate((size_t)columns * rows, sizeof *canvas.texels)};
  for (int object = 0; object < layout->count; object++)
    (layout->objects[object].mapping == MAPPING_PANORAMA ? fill_panorama : fill_triangles)(&canvas,
                                                                                           object);
  for (int round = 0; layout->count && round < PADDING; round++)
    pad(&canvas, round);
  for (int y = 0; !layout->count && y < rows; y++)
    for (int x = 0; x < columns; x++)
      canvas.texels[(size_t)y * columns + x] = (struct picture_texel){
          {(float)((x + 0.5 - columns / 2.0) / rows), (float)((y + 0.5) / rows - 0.5), 0},
          1,
          {0, 0, 1}};
  return canvas.texels;
}
