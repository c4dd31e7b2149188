#include "sim/isosurface/mesher.h"

#include "protocol/support/memory.h"
#include "protocol/surface/cases.h"

static const size_t VERTEX_BYTES = MESHER_VERTEX_SIZE * sizeof(float);

void mesher_init(struct mesher *mesher, struct gpu *gpu, const struct field *field,
                 uint32_t triangle_limit) {
  const int *samples = field->samples;
  const int words[3] = {(samples[0] + 2 + 31) / 32, samples[1] + 2, samples[2] + 2};
  uint32_t count = (uint32_t)(words[0] * words[1] * words[2]);
  uint64_t cases[256];
  cube_cases_generate(cases);
  // A closed mesh never has more vertices than triangles.
  *mesher = (struct mesher){
      gpu, field,
      .triangle_limit = (uint32_t)SMALLER(triangle_limit, gpu->buffer_limit / VERTEX_BYTES)};
  mesher->signs = list_image_create(gpu, GL_R32UI, count, NULL);
  mesher->cases = list_image_create(gpu, GL_RG32UI, 256, cases);
  mesher->crossings = list_image_create(gpu, GL_RGBA32UI, count, NULL);
  mesher->vertex_starts = gpu_buffer(gpu, (count + 1) * sizeof(uint32_t), NULL);
  mesher->triangle_starts = gpu_buffer(gpu, (count + 1) * sizeof(uint32_t), NULL);
  scan_init(&mesher->scan, gpu, count);
  struct kernel *kernels[] = {
      mesher->find_signs = kernel_load(gpu, "isosurface/signs.comp", NULL),
      mesher->count = kernel_load(gpu, "isosurface/count.comp", NULL),
      mesher->place_vertices = kernel_load(gpu, "isosurface/vertices.comp", NULL),
      mesher->join_triangles = kernel_load(gpu, "isosurface/triangles.comp", NULL)};
  for (size_t i = 0; i < COUNT_OF(kernels); i++) {
    kernel_set(kernels[i], "samples", samples[0], samples[1], samples[2]);
    kernel_set(kernels[i], "words", words[0], words[1], words[2]);
  }
  kernel_set(mesher->place_vertices, "spacing", field->spacing);
  kernel_set_floats(mesher->place_vertices, "origin", field->origin, 1);
}

static void add_up(struct mesher *mesher, GLuint counts) {
  uint32_t words = (uint32_t)mesher->signs.count;
  scan_run(&mesher->scan, counts, counts, words);
  staging_add(&mesher->totals, counts, words * sizeof(uint32_t), sizeof(uint32_t));
}

static void ensure_capacity(const struct mesher *mesher, GLuint *buffer, uint32_t *capacity,
                            uint32_t count, size_t item_size) {
  if (count <= *capacity)
    return;
  *capacity = SMALLER(count + count / 2, mesher->triangle_limit);
  glDeleteBuffers(1, buffer);
  *buffer = gpu_buffer(mesher->gpu, *capacity * item_size, NULL);
}

static void set_contour(struct kernel *kernel, struct contour contour) {
  kernel_set(kernel, "threshold", contour.threshold);
  kernel_set(kernel, "inward", contour.inside_is_above ? 1 : -1);
}

static void bind_images(const struct mesher *mesher) {
  list_image_bind(&mesher->signs, 0);
  list_image_bind(&mesher->cases, 1);
  list_image_bind(&mesher->crossings, 2);
  field_bind(mesher->field);
}

bool mesher_run(struct mesher *mesher, struct contour contour) {
  bind_images(mesher);
  set_contour(mesher->find_signs, contour);
  kernel_run(mesher->find_signs, mesher->signs.count, NO_BUFFERS);
  kernel_run(mesher->count, mesher->signs.count,
             BUFFERS(mesher->vertex_starts, mesher->triangle_starts));
  uint32_t totals[2] = {0};
  add_up(mesher, mesher->triangle_starts);
  add_up(mesher, mesher->vertex_starts);
  staging_take(&mesher->totals, sizeof totals, totals);
  mesher->wanted_triangles = totals[0];
  if (mesher->wanted_triangles > mesher->triangle_limit)
    return false;
  mesher->triangle_count = mesher->wanted_triangles;
  mesher->vertex_count = totals[1];
  ensure_capacity(mesher, &mesher->vertices, &mesher->vertex_capacity, mesher->vertex_count,
                  VERTEX_BYTES);
  ensure_capacity(mesher, &mesher->codes, &mesher->code_capacity, mesher->vertex_count,
                  sizeof(uint32_t));
  ensure_capacity(mesher, &mesher->triangles, &mesher->triangle_capacity, mesher->triangle_count,
                  sizeof(uint32_t[3]));

  bind_images(mesher);
  set_contour(mesher->place_vertices, contour);
  kernel_set(mesher->place_vertices, "curved", contour.curved);
  kernel_run(mesher->place_vertices, mesher->vertex_count,
             BUFFERS(mesher->vertex_starts, mesher->vertices, mesher->codes));
  kernel_run(mesher->join_triangles, mesher->triangle_count,
             BUFFERS(mesher->triangle_starts, mesher->vertex_starts, mesher->triangles));
  return true;
}
