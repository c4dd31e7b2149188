// Rebuilding from crossings that no field would give. tests/gpu/small_surface_test.c has real ones.
#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "protocol/surface/surface.h"
#include "tests/support/testing.h"

// Each array is exactly as large as it must be, for the sanitizer.
static int32_t rebuild(struct surface surface) {
  surface.places = allocate(surface.count, sizeof *surface.places);
  surface.normals = allocate(surface.count, sizeof *surface.normals);
  surface.triangles =
      allocate(surface.count, SURFACE_TRIANGLES_A_VERTEX * sizeof *surface.triangles);
  surface.scratch = allocate(surface_scratch_size(&surface.lattice, surface.count), 1);
  int32_t count = surface_rebuild(&surface);
  for (int32_t t = 0; t < count; t++)
    for (int k = 0; k < 3; k++)
      assert_true(surface.triangles[t][k] < surface.count);
  for (uint32_t i = 0; count >= 0 && i < surface.count; i++)
    for (int k = 0; k < 3; k++)
      assert_true(isfinite(surface.places[i][k]) && isfinite(surface.normals[i][k]));
  free(surface.places);
  free(surface.normals);
  free(surface.triangles);
  free(surface.scratch);
  return count;
}

TEST(one_sample_gives_an_octahedron_and_disorder_is_refused) {
  uint32_t crossings[] = {6 * 4 + 4, 6 * 10 + 2, 6 * 12, 6 * 13 + 1, 6 * 13 + 3, 6 * 13 + 5};
  struct surface surface = {{{1, 1, 1}, .spacing = 1}, 6, crossings, (float[6]){0}};
  assert_int_equal(rebuild(surface), 8);
  crossings[5] = 6 * 27;
  assert_int_equal(rebuild(surface), -1);
  crossings[5] = crossings[4] - 1;
  assert_int_equal(rebuild(surface), -1);
}

TEST(any_crossings_and_shapes_do_no_harm) {
  enum { MOST = 3 * 8 * 8 * 8 };
  for (uint64_t seed = 1; seed <= 200; seed++) {
    uint64_t random = seed;
    uint32_t crossings[MOST], edges = 3, gap = 1 + random_below(&random, 6);
    float noise[MOST];
    struct shapes shapes;
    for (size_t i = 0; i < MOST; i++)
      memcpy(&noise[i], &(uint32_t){(uint32_t)random_bits(&random)}, sizeof *noise);
    memcpy(&shapes, noise, sizeof shapes);
    struct surface surface = {{.spacing = 1},
                              0,
                              crossings,
                              noise,
                              seed % 2 ? &shapes : NULL,
                              random_below(&random, SURFACE_BALL_LIMIT + 1)};
    for (int axis = 0; axis < 3; axis++) {
      surface.lattice.samples[axis] = 1 + (int32_t)random_below(&random, 6);
      edges *= (uint32_t)surface.lattice.samples[axis] + 2;
    }
    for (uint32_t edge = 0; edge < edges; edge += 1 + random_below(&random, gap))
      crossings[surface.count++] = 2 * edge + random_below(&random, 2);
    assert_in_range(rebuild(surface), 0, SURFACE_TRIANGLES_A_VERTEX * surface.count);
  }
}
