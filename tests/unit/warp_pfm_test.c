#include "server/show/room/warp_pfm.h"
#include "tests/support/testing.h"

#include <stdlib.h>

// Holds u = u0 + du × x and v = v0 + dv × y, with x and y from 0 to 1 in the file's order.
static struct bytes ramp(const char *header, int columns, int rows, const float terms[4]) {
  struct bytes file = {0};
  bytes_print(&file, "%s", header);
  for (int row = 0; row < rows; row++) {
    for (int column = 0; column < columns; column++) {
      float pixel[3] = {terms[0] + terms[1] * (float)column / (float)(columns - 1),
                        terms[2] + terms[3] * (float)row / (float)(rows - 1), NAN};
      bytes_append(&file, pixel, sizeof pixel);
    }
  }
  return file;
}

// Every node must show the picture's place (u0 + du × x, v0 + dv × y) at the output's (x, y).
static void assert_shows(struct bytes file, enum pfm_source source, const double terms[4]) {
  struct warp_mesh mesh;
  struct error error;
  assert_ok(warp_pfm_parse(&mesh, "a.pfm", &file, source, &error));
  assert_between(mesh.columns, 2, 512);
  for (size_t i = 0; i < (size_t)mesh.columns * mesh.rows; i++) {
    const float *node = mesh.nodes + WARP_NODE_FLOATS * i;
    assert_near(node[2], terms[0] + terms[1] * node[0], 1e-6);
    assert_near(node[3], terms[2] + terms[3] * node[1], 1e-6);
    assert_near(node[4], 1, 0);
  }
  free(mesh.nodes);
  bytes_free(&file);
}

#define SMALL "PF\n4 3\n-1.0\n"

TEST(each_program_s_warp_comes_out_upright) {
  const double inset[4] = {0.1, 0.8, 0.2, 0.5};
  assert_shows(ramp(SMALL, 4, 3, (float[]){0.1f, 0.8f, 0.7f, -0.5f}), PFM_ALONE, inset);
  assert_shows(ramp(SMALL, 4, 3, (float[]){0.1f, 0.8f, 0.2f, 0.5f}), PFM_FROM_MPCDI, inset);
  assert_shows(ramp(SMALL, 4, 3, (float[]){0.1f, 0.8f, 0.8f, -0.5f}), PFM_FROM_SGCT, inset);
  // Offsets move the picture to the right and up.
  assert_shows(ramp(SMALL, 4, 3, (float[]){0.1f, 0, 0.05f, 0}), PFM_FROM_MPCDI,
               (double[]){-0.1, 1, 0.05, 1});
}

TEST(a_projector_that_hangs_upside_down_stays_so) {
  assert_shows(ramp(SMALL, 4, 3, (float[]){1, -1, 0, 1}), PFM_ALONE, (double[]){1, -1, 1, -1});
}

TEST(headers_byte_orders_and_sizes_do_not_matter) {
  const float plain[4] = {0, 1, 1, -1};
  const double same[4] = {0, 1, 0, 1};
  assert_shows(ramp("PF\r\n# a note\r\n4\r\n3\r\n-1,0\r\n", 4, 3, plain), PFM_ALONE, same);
  assert_shows(ramp("PF 1300 2 -1 ", 1300, 2, plain), PFM_ALONE, same);
  struct bytes big = ramp("PF\n4 3\n+1.0\n", 4, 3, plain);
  for (uint32_t *word = (uint32_t *)(big.data + 12); (uint8_t *)word < big.data + big.size; word++)
    *word = __builtin_bswap32(*word);
  assert_shows(big, PFM_ALONE, same);
}

TEST(pixels_without_a_number_are_not_drawn) {
  struct bytes file = ramp(SMALL, 4, 3, (float[]){0, 1, 1, -1});
  ((float *)(file.data + 12))[3] = NAN;
  struct warp_mesh mesh;
  struct error error;
  assert_ok(warp_pfm_parse(&mesh, "a.pfm", &file, PFM_ALONE, &error));
  for (size_t i = 0; i < 12; i++)
    assert_near(mesh.nodes[WARP_NODE_FLOATS * i + 4], i == 1 ? -1 : 1, 0);
  free(mesh.nodes);
  bytes_free(&file);
}

static void assert_bad(struct bytes file, enum error_code code, const char *words) {
  struct warp_mesh mesh;
  struct error error;
  assert_refused(warp_pfm_parse(&mesh, "a.pfm", &file, PFM_ALONE, &error), code, words);
  bytes_free(&file);
}

TEST(a_bad_warp_is_named) {
  const float plain[4] = {0, 1, 1, -1};
  assert_bad(ramp("P6\n4 3\n255\n", 4, 3, plain), ERROR_BAD_FILE, "a.pfm: this is not a PFM");
  assert_bad(ramp("Pf\n4 3\n-1\n", 4, 3, plain), ERROR_UNSUPPORTED, "grey");
  assert_bad(ramp("PF\n4 3\n0\n", 4, 3, plain), ERROR_BAD_FILE, "a scale that is not 0");
  assert_bad(ramp("PF\n4 90000\n-1\n", 4, 3, plain), ERROR_BAD_FILE, "2 to 16384");
  assert_bad(ramp(SMALL, 4, 2, plain), ERROR_BAD_FILE, "cut short");
  assert_bad(ramp(SMALL, 4, 4, plain), ERROR_BAD_FILE, "too long");
  assert_bad(ramp(SMALL, 4, 3, (float[]){0, 1920, 0, 1080}), ERROR_BAD_FILE, "from 0 to 1");
  struct bytes pair = ramp("PF\n8 2\n-1\n", 0, 0, plain);
  for (int i = 0; i < 16; i++)
    bytes_append(&pair, (float[]){(float)(i % 4) / 3, i < 8 ? 1 : 0, 0}, 12);
  assert_bad(pair, ERROR_UNSUPPORTED, "side by side");
}
