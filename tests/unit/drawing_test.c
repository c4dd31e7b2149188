// Drawings are made here as a camera or a scanner would give them.
#include "protocol/support/random.h"
#include "sim/import/drawing.h"
#include "sim/import/image.h"
#include "sim/import/model.h"
#include "tests/support/testing.h"
#include "tests/unit/bodies.h"

enum { WIDTH = 440, HEIGHT = 340, RADIUS = 100 };

struct shot {
  bool round;   // a circle in place of the creature
  bool solid;   // filled in black, in place of an outline and colours
  bool clear;   // on no paper
  bool uneven;  // warm light that falls off, with noise, as a JPEG
  bool table;   // round the sheet
  bool strays;  // dashes all round the drawing
  double gap;   // in the outline, in radians
  double shade; // the width of a shadow's edge in pixels, or 0 for no shadow
};

// From the drawing's middle, with y upwards. The creature has three lobes, one of them on top.
static double depth_in(struct shot shot, double x, double y) {
  return RADIUS * (shot.round ? 1 : 1 - 0.25 * sin(3 * atan2(y, x))) - hypot(x, y);
}

static void paint(struct shot shot, double x, double y, double color[4]) {
  double depth = depth_in(shot, x, y);
  bool line = depth > 0 && (shot.solid || (depth < 3.5 && fabs(atan2(y, x)) >= shot.gap / 2));
  bool red = !shot.solid && hypot(x, y - 50) < 25, blue = !shot.solid && hypot(x + 45, y + 25) < 22;
  bool speck = !shot.clear && hypot(x - 150, y - 100) < 4;
  speck |= shot.strays && fabs(hypot(x, y) - 155) < 1.5 && sin(9 * atan2(y, x)) > 0.3;
  bool wood = shot.table && (fabs(x + 0.08 * y) > 190 || fabs(y - 0.08 * x) > 145);
  static const double colors[][3] = {
      {0.15, 0.15, 0.18}, {0.9, 0.1, 0.1}, {0.1, 0.2, 0.9}, {0.42, 0.27, 0.15}, {1, 1, 1}};
  int index = line || speck ? 0 : red ? 1 : blue ? 2 : wood ? 3 : 4;
  memcpy(color, colors[shot.clear && index == 4 ? 0 : index], sizeof colors[0]);
  color[3] = !shot.clear || index < 4;
}

static struct bytes photograph(struct shot shot) {
  struct pixels pixels = {allocate((size_t)WIDTH * HEIGHT, 4), WIDTH, HEIGHT, 4};
  uint64_t random = 3;
  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int column = i % WIDTH, row = i / WIDTH;
    double x = column - 0.5 * WIDTH, y = 0.5 * HEIGHT - row, color[4];
    paint(shot, x, y, color);
    double light = shot.shade > 0 ? 0.8 + 0.2 * tanh((70 - x + 0.4 * y) / shot.shade) : 1;
    light *= shot.uneven ? 0.92 - 0.45 * pow(hypot(x + 120, y - 90) / WIDTH, 2) : 1;
    for (int k = 0; k < 3; k++)
      color[k] = shot.uneven
                     ? color[k] * light * (1 - 0.09 * k) + random_between(&random, -0.02, 0.02)
                     : color[k] * light;
    for (int k = 0; k < 4; k++)
      pixels.data[4 * i + k] = (uint8_t)lrint(255 * CLAMPED(color[k], 0, 1));
  }
  struct bytes file = {0};
  image_encode(&pixels, shot.uneven, &file);
  free(pixels.data);
  return file;
}

static struct mesh inflate_shot(struct shot shot) {
  struct bytes file = photograph(shot);
  struct mesh mesh;
  struct error error;
  assert_ok(drawing_inflate(&file, &mesh, &error));
  bytes_free(&file);
  assert_is_solid(&mesh);
  return mesh;
}

static void check_creature(struct shot shot) {
  struct mesh mesh = inflate_shot(shot);
  double low[2] = {0}, high[2] = {0};
  for (int degrees = 0; degrees < 720; degrees++) {
    double way[2] = {cos(degrees * M_PI / 360), sin(degrees * M_PI / 360)};
    for (int axis = 0; axis < 2; axis++) {
      low[axis] = fmin(low[axis], way[axis] * (depth_in(shot, way[0], way[1]) + 1));
      high[axis] = fmax(high[axis], way[axis] * (depth_in(shot, way[0], way[1]) + 1));
    }
  }
  double length = high[0] - low[0], lift = (low[1] + high[1]) / 2;
  float uv[2];
  for (int y = -130; y <= 130; y += 13)
    for (int x = -130; x <= 130; x += 13)
      require(fabs(depth_in(shot, x, y)) < 6 + 25 * shot.gap ||
                  body_covers(&mesh, x / length, (y - lift) / length, uv) ==
                      (depth_in(shot, x, y) > 0),
              "the silhouette differs at %d, %d", x, y);
  struct pixels colors;
  struct error error;
  assert_ok(image_decode(&mesh.materials[0].images[MAP_COLOR], 3, 4096, &colors, &error));
  static const int places[][2] = {{0, 50}, {-45, -25}, {0, -30}, {80, -45}};
  for (size_t i = 0; i < COUNT_OF(places); i++) {
    double wanted[4];
    paint((struct shot){.solid = shot.solid}, places[i][0], places[i][1], wanted);
    assert_true(body_covers(&mesh, places[i][0] / length, (places[i][1] - lift) / length, uv));
    size_t texel = (size_t)(uv[1] * (float)colors.height) * colors.width +
                   (size_t)(uv[0] * (float)colors.width);
    for (int k = 0; k < 3; k++)
      assert_near(colors.data[3 * texel + k] / 255.0, wanted[k], 0.14);
  }
  free(colors.data);
  mesh_free(&mesh);
}

TEST(a_circle_on_paper_becomes_a_sphere) {
  for (int solid = 0; solid < 2; solid++) {
    struct mesh mesh = inflate_shot((struct shot){.round = true, .solid = solid, .uneven = !solid});
    assert_is_ball(&mesh, 0.03);
    mesh_free(&mesh);
  }
}

TEST(a_scan_stays_upright_and_keeps_its_colours) {
  check_creature((struct shot){0});
}

TEST(a_clear_ground_counts_as_paper) {
  check_creature((struct shot){.clear = true});
}

TEST(uneven_light_a_soft_shadow_and_a_table_are_not_ink) {
  check_creature((struct shot){.uneven = true, .shade = 14, .table = true});
}

TEST(a_hard_shadow_is_not_ink) {
  check_creature((struct shot){.uneven = true, .shade = 0.5});
}

TEST(a_gap_in_the_outline_is_closed) {
  check_creature((struct shot){.uneven = true, .gap = 0.3});
}

TEST(stray_marks_are_not_joined_into_an_outline) {
  check_creature((struct shot){.strays = true});
}

TEST(a_drawing_is_a_model) {
  struct bytes file = photograph((struct shot){.round = true, .clear = true});
  struct mesh mesh;
  struct error error;
  assert_ok(model_import(scratch_file("Ball.PNG", file.data, file.size).text, &mesh, NULL, &error));
  assert_is_ball(&mesh, 0.03);
  assert_true(mesh.has_uv && mesh.materials[0].images[MAP_COLOR].size);
  mesh_free(&mesh);
  bytes_free(&file);
}

TEST(a_blank_sheet_and_a_dot_are_refused) {
  static uint8_t data[200][200];
  struct bytes file = {0};
  struct mesh mesh;
  struct error error;
  memset(data, 230, sizeof data);
  for (int side = 1; side <= 200; side += 199) {
    image_encode(&(struct pixels){data[0], side, side, 1}, false, &file);
    assert_refused(drawing_inflate(&file, &mesh, &error), ERROR_BAD_FILE, "no drawing");
  }
  for (int y = 90; y < 96; y++)
    memset(&data[y][90], 0, 6);
  image_encode(&(struct pixels){data[0], 200, 200, 1}, false, &file);
  assert_refused(drawing_inflate(&file, &mesh, &error), ERROR_BAD_FILE, "only a dot");
  bytes_free(&file);
}
