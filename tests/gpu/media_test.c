#include "tests/gpu/picture_testing.h"
#include "tests/unit/film_files.h"

#include <stdio.h>

#define ON_A_QUAD(members)                                             \
  "{\"objects\": {\"wall\": {\"shape\": \"quad\", \"size\": [2, 1]}}," \
  " \"simulations\": {\"m\": {\"type\": \"media\", \"on\": \"wall\", " members "}}}"

static char hue_at(const struct test_picture *picture, double u, double v) {
  const float *texel = test_texel(picture, u, v);
  return (char)(texel[0] > 0.8f ? 'r' : texel[1] > 0.8f ? 'g' : texel[2] > 0.8f ? 'b' : '.');
}

TEST(an_image_keeps_its_shape_with_row_0_lowest) {
  struct path path = quartered_png("image.png", 30, 40);
  struct scene *scene = test_scene(ON_A_QUAD("\"file\": \"%s\", \"resolution\": 20"), path.text);
  struct test_picture picture = test_picture(scene, "m");
  assert_int_equal(picture.columns, 15);
  assert_int_equal(picture.rows, 20);
  assert_memory_equal(test_texel(&picture, 0.1, 0.9), ((float[]){1, 0, 0, 1}), sizeof(float[4]));
  assert_memory_equal(test_texel(&picture, 0.1, 0.1), ((float[]){0, 0, 1, 1}), sizeof(float[4]));
  assert_near(test_texel(&picture, 0.9, 0.1)[3], 0, 0);
  free(picture.texels);
  scene_free(scene);
}

TEST(a_picture_of_too_many_texels_is_refused_before_it_takes_memory) {
  struct error error;
  assert_refused(test_scene_try(ON_A_QUAD("\"text\": \"wide\", \"resolution\": 16384"), 1, &error),
                 ERROR_TOO_LARGE, "resolution: a picture may have");
}

TEST(photographs_are_turned_as_their_exif_tag_says) {
  // The quarters as they should be seen, in reading order.
  static const char *const seen[] = {"rgb.", "gr.b", ".bgr", "b.rg",
                                     "rbg.", "br.g", ".gbr", "g.rb"};
  struct bytes plain = quartered_image(32, 16, true);
  for (uint8_t tag = 1; tag <= 8; tag++) {
    const uint8_t big[] = {'M',  'M', 0, 42, 0, 0, 0, 8, 0,   1, 1,
                           0x12, 0,   3, 0,  0, 0, 1, 0, tag, 0, 0};
    const uint8_t little[] = {'I', 'I', 42, 0, 8, 0, 0, 0,   1, 0, 0x12,
                              1,   3,   0,  1, 0, 0, 0, tag, 0, 0, 0};
    struct bytes file = {0};
    bytes_append(&file, "\xff\xd8\xff\xe1\0\36Exif\0", 12);
    bytes_append(&file, tag % 2 ? big : little, sizeof big);
    bytes_append(&file, plain.data + 2, plain.size - 2);
    struct path path = scratch_file("photograph.JPG", file.data, file.size);
    struct scene *scene = test_scene(ON_A_QUAD("\"file\": \"%s\", \"resolution\": 32"), path.text);
    struct test_picture picture = test_picture(scene, "m");
    char quarters[5] = "";
    for (int i = 0; i < 4; i++)
      quarters[i] = hue_at(&picture, i % 2 ? 0.8 : 0.2, i < 2 ? 0.8 : 0.2);
    assert_string_equal(quarters, seen[tag - 1]);
    assert_int_equal(picture.columns, tag > 4 ? 16 : 32);
    free(picture.texels);
    scene_free(scene);
    bytes_free(&file);
  }
  bytes_free(&plain);
}

TEST(a_video_plays_by_the_scenes_ticks_and_starts_again_at_a_reset) {
  struct path path = numbered_film("count.y4m", "24:1", 10);
  struct scene *scene = test_scene(ON_A_QUAD("\"file\": \"%s\", \"resolution\": 32"), path.text);
  for (int run = 0; run < 2; run++, scene_reset(scene))
    for (int tick = 0; tick < 58; tick++, scene_step(scene)) {
      struct test_picture picture = test_picture(scene, "m");
      int number = 0;
      for (int bit = 0; bit < FILM_BITS; bit++)
        number |= (test_texel(&picture, (bit + 0.5) / FILM_BITS, 0.75)[0] > 0.5f) << bit;
      assert_int_equal(number, tick * 24 / 60 % 10);
      free(picture.texels);
    }
  scene_free(scene);
}

struct ink {
  double left, right, low, high, middle; // shares of the picture; the last is the mean across it
  int columns_apart, rows_apart;         // runs of inked columns, and of inked rows
};

static struct ink ink_of(struct scene *scene, const char *text) {
  test_set(scene, "m.text", text);
  struct test_picture picture = test_picture(scene, "m");
  struct ink ink = {1, 0, 1, 0};
  bool inked[2][512] = {0};
  double total = 0;
  for (int y = 0; y < picture.rows; y++)
    for (int x = 0; x < picture.columns; x++) {
      double alpha = picture.texels[y * picture.columns + x][3], u = (x + 0.5) / picture.columns,
             v = (y + 0.5) / picture.rows;
      total += alpha;
      ink.middle += alpha * u;
      if (alpha < 0.25)
        continue;
      inked[0][x + 1] = inked[1][y + 1] = true;
      ink = (struct ink){fmin(ink.left, u), fmax(ink.right, u), fmin(ink.low, v), fmax(ink.high, v),
                         ink.middle};
    }
  for (int i = 1; i < 512; i++) {
    ink.columns_apart += inked[0][i] && !inked[0][i - 1];
    ink.rows_apart += inked[1][i] && !inked[1][i - 1];
  }
  ink.middle /= fmax(total, 1e-9);
  free(picture.texels);
  return ink;
}

TEST(text_changes_live_and_is_broken_and_shrunk_to_fit) {
  struct scene *scene = test_scene(ON_A_QUAD("\"font\": \"DejaVu Sans\", \"resolution\": 256"));
  assert_int_equal(ink_of(scene, "").rows_apart, 0);
  struct ink one = ink_of(scene, "HH");
  assert_int_equal(one.columns_apart, 2);
  assert_near(one.middle, 0.5, 0.01);
  assert_near(one.high - one.low, 0.4 * 0.729, 0.02); // the font's capitals are 0.729 of its size
  assert_int_equal(ink_of(scene, "H\r\nH\nH\n").rows_apart, 3);
  struct ink many = ink_of(scene, "HHHH HHHH HHHH HHHH HHHH HHHH HHHH HHHH HHHH HHHH HHHH HHHH");
  assert_between(many.rows_apart, 3, 6);
  assert_true(many.left > 0.02 && many.right < 0.98 && many.low > 0.04 && many.high < 0.96);
  assert_between(ink_of(scene, "<b>H</b>").columns_apart, 4, 8); // it is text, and never markup
  test_set(scene, "m.align", "left");
  assert_between(ink_of(scene, "HH").left, 0.02, 0.08);
  scene_free(scene);
}

// DejaVu Serif has neither script, so these also come from another font.
TEST(arabic_is_joined_and_hebrew_runs_from_the_right) {
  struct scene *scene = test_scene(ON_A_QUAD("\"font\": \"DejaVu Serif\", \"resolution\": 256"));
  assert_int_equal(ink_of(scene, "ببب").columns_apart, 1);
  assert_int_equal(ink_of(scene, "ب\u200cب\u200cب").columns_apart, 3);
  // A heavy letter and three tiny ones: the ink leans towards whichever end comes first.
  assert_between(ink_of(scene, "םם   י").middle, 0.52, 1);
  assert_between(ink_of(scene, "י   םם").middle, 0, 0.48);
  scene_free(scene);
}

TEST(files_that_cannot_be_shown_are_refused_with_the_cause) {
  static const struct {
    const char *name, *content, *words;
    enum error_code code;
  } cases[] = {
      {"empty.mp4", "", "empty.mp4: it is empty", ERROR_BAD_FILE},
      {"notes.mov", "not a film at all", "notes.mov: it is damaged, cut short, or not",
       ERROR_BAD_FILE},
      {"logo.svg", "<?xml version='1.0'?><svg/>", "export it as a PNG", ERROR_UNSUPPORTED},
      {"huge.y4m", "YUV4MPEG2 W9000 H16 F1:1\nFRAME\n", "limit of 8192", ERROR_TOO_LARGE},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct path path = scratch_file(cases[i].name, cases[i].content, strlen(cases[i].content));
    char json[2048];
    snprintf(json, sizeof json, ON_A_QUAD("\"file\": \"%s\""), path.text);
    struct error error;
    assert_refused(test_scene_try(json, 1, &error), cases[i].code, cases[i].words);
  }
}
