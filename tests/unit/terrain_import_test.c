#include "protocol/support/random.h"
#include "sim/import/image.h"
#include "tests/unit/terrain_files.h"

#include <tiffio.h>

#define HEADER "ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 2.5\n"

static struct error error;

static struct height_field imported(struct path path, struct terrain_notes *notes) {
  struct height_field field;
  assert_ok(terrain_import(path.text, &field, notes, &error));
  return field;
}

static bool parse(const char *name, const void *data, size_t size, struct height_field *field) {
  struct bytes file = {0};
  bytes_append(&file, data, size);
  bool ok = terrain_parse(name, &file, field, NULL, &error);
  bytes_free(&file);
  return ok;
}

static bool parse_grid(const char *text, struct height_field *field) {
  return parse("grid.asc", text, strlen(text), field);
}

static void expect_known(struct path path, uint32_t columns, uint32_t rows) {
  struct height_field field = imported(path, NULL);
  assert_int_equal(field.columns, columns);
  assert_int_equal(field.rows, rows);
  for (uint32_t i = 0; i < columns * rows; i++)
    require(field.heights[i] == (float)known_height(i % columns, i / columns), "%s: point %u is %g",
            path.text, i, field.heights[i]);
  height_field_free(&field);
}

static void expect_cells(struct path path, double east, double south) {
  struct height_field field = imported(path, NULL);
  assert_near(field.cell[0], east, 1e-3 * east);
  assert_near(field.cell[1], south, 1e-3 * south);
  height_field_free(&field);
}

static struct path text_file(const char *name, const char *text) {
  return scratch_file(name, text, strlen(text));
}

TEST(one_terrain_saved_in_each_format_gives_the_same_heights) {
  static const struct tiff_options tiffs[] = {
      {"w", SAMPLEFORMAT_INT, 16},
      {"wb", SAMPLEFORMAT_UINT, 16, COMPRESSION_LZW, PREDICTOR_HORIZONTAL},
      {"wb", SAMPLEFORMAT_INT, 32, COMPRESSION_PACKBITS, .tiled = true},
      {"w", SAMPLEFORMAT_IEEEFP, 32, COMPRESSION_ADOBE_DEFLATE, PREDICTOR_FLOATINGPOINT, true},
      {"wb", SAMPLEFORMAT_IEEEFP, 32},
      {"w8", SAMPLEFORMAT_IEEEFP, 64, .tiled = true},
  };
  for (size_t i = 0; i < COUNT_OF(tiffs); i++)
    expect_known(known_tiff("known.TIF", tiffs[i]), KNOWN_COLUMNS, KNOWN_ROWS);
  expect_known(known_ascii("known.asc"), KNOWN_COLUMNS, KNOWN_ROWS);
  expect_known(known_png("known.png"), KNOWN_COLUMNS, KNOWN_ROWS);
  expect_known(known_hgt("N46E008.hgt", 121), 121, 121);
}

// At 60°, tables give a degree as 55.800 km east and 111.412 km north.
TEST(cells_in_degrees_become_metres) {
  struct tiff_options tiff = {"w", SAMPLEFORMAT_INT, 16, .model = 2, .step = {0.001, 0.002}, 60.02};
  expect_cells(known_tiff("degrees.tif", tiff), 55.8, 222.824);
  tiff.model = 1;
  expect_cells(known_tiff("projected.tif", tiff), 0.001, 0.002);
  expect_cells(known_hgt("s60w070.hgt", 101), 566.4, 1114.0); // about 59.5° south
  const char *grid = "ncols 2\nnrows 2\nxllcenter 8\nyllcenter 60\ncellsize 0.001\n1 2\n3 4\n";
  expect_cells(text_file("degrees.asc", grid), 55.8, 111.412);
  text_file("fine.prj", "PROJCS[\"local\",GEOGCS[\"WGS 84\"]]");
  expect_cells(text_file("fine.asc", grid), 0.001, 0.001);
  expect_cells(text_file("model.asc", "ncols 2\nnrows 2\ncellsize 0.05\n0 0.1\n0 0\n"), 0.05, 0.05);
  expect_cells(known_png("bare.png"), 30, 30);
  text_file("placed.pgw", "5\r\n0\r\n0\r\n-7\r\n600000\r\n90000\r\n");
  expect_cells(known_png("placed.png"), 5, 7);
}

TEST(a_tiff_stored_from_the_south_in_feet_comes_out_north_first_in_metres) {
  struct tiff_options options = {"w", SAMPLEFORMAT_INT, 16, .model = 1, 9002, {10, -10}};
  struct height_field field = imported(known_tiff("feet.tif", options), NULL);
  assert_near(field.heights[3], 0.3048 * known_height(3, KNOWN_ROWS - 1), 1e-3);
  assert_near(field.cell[1], 10, 0);
  height_field_free(&field);
}

TEST(a_tiffs_no_data_is_filled_from_its_neighbours) {
  const char *marks[] = {"-500", "nan", "-3.40282346638528860e+38"};
  double mean =
      (known_height(4, 7) + known_height(6, 7) + known_height(5, 6) + known_height(5, 8)) / 4.0;
  for (int i = 0; i < 3; i++) {
    struct terrain_notes notes;
    struct tiff_options options = {"wb", i ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_INT, 32,
                                   .no_data = marks[i]};
    struct height_field field = imported(known_tiff("hole.tif", options), &notes);
    assert_int_equal(notes.filled, 1);
    assert_near(field.heights[7 * KNOWN_COLUMNS + 5], mean, 1e-3);
    height_field_free(&field);
  }
}

TEST(a_wide_hole_in_a_slope_is_filled_with_the_slope) {
  struct height_field field = height_field_create(150, 120);
  for (int y = 0; y < 120; y++)
    for (int x = 0; x < 150; x++)
      field.heights[y * 150 + x] = hypot(x - 70, y - 60) < 45 ? NAN : (float)(3 * x - 2 * y);
  height_field_fill(&field);
  for (int y = 0; y < 120; y++)
    for (int x = 0; x < 150; x++)
      assert_near(field.heights[y * 150 + x], 3 * x - 2 * y, 3);
  height_field_free(&field);
}

TEST(a_grid_reads_the_same_however_it_was_saved) {
  static const char *const texts[] = {
      HEADER "1.5 2 3\n4 5 6\n7 8 -9\n",
      "\xef\xbb\xbfNCOLS 3\r\nNRows\t3\r\nXLLCENTER 1,25\r\nyllcentre 1,25\r\nCELLSIZE 2,5\r\n"
      " 1,5 2 3 \r\n\r\n4 5 6\r\n7 8 -9",
      HEADER "NODATA_value -1\n15e-1 2\n3\n4 5\n6\n7 8\n-9\n",
      "nrows 3\nncols 3\ndx 2.5\ndy 2.5\n1.5 2 3 4\n5 6 7 8\n-9\n",
      HEADER "1.5 2 3\n4 -9999 6\n7 8 -9\n",
      HEADER "nodata_value nan\n1.5 2 3\n4 NaN 6\n7 8 -9\n",
  };
  static const float heights[] = {1.5f, 2, 3, 4, 5, 6, 7, 8, -9};
  for (size_t i = 0; i < COUNT_OF(texts); i++) {
    struct height_field field;
    assert_ok(parse_grid(texts[i], &field));
    assert_memory_equal(field.heights, heights, sizeof heights);
    assert_true(field.cell[0] == 2.5 && field.cell[1] == 2.5);
    height_field_free(&field);
  }
}

TEST(a_bad_grid_names_its_line_and_the_cause) {
  static const char *const cases[][2] = {
      {HEADER "1 2 3\n4 5\n7 8 9\n", "grid.asc:7: this row has 2 heights, but ncols is 3"},
      {HEADER "1 2\n3 4 5 6\n7 8 9\n", "grid.asc:6: this row has 2 heights"},
      {HEADER "1 2 3\n4 5 6 7\n8 9\n", "grid.asc:7: this row has 4 heights"},
      {HEADER "1 2 3\n4 5 6\n", "grid.asc:7: the grid ends after 2 rows, but nrows is 3"},
      {HEADER "1 2 3\n4 5 6\n7 8 9\n1 2 3\n", "grid.asc:9: there are more rows"},
      {HEADER "1 2 3\n4 x 6\n7 8 9\n", "grid.asc:7: \"x\" is not a number"},
      {HEADER "1 2 3\n4 5e9 6\n7 8 9\n", "row 2, column 2"},
      {HEADER, "no heights follow"},
      {"ncols 3\nnrows 2\ncellsize 1\n1 2\n3 4\n5 6\n", "grid.asc:4: this row has 2"},
      {"ncols 2\nnrows 2\ncelsize 1\n", "did you mean \"cellsize\""},
      {"ncols 2\nnrows 2\n1 2\n3 4\n", "no cellsize"},
      {"ncols 2\nnrows 2\ncellsize 0\n", "grid.asc:3: cellsize must be more than 0"},
      {"ncols 2.5\n", "grid.asc:1: ncols must be a whole number"},
      {"ncols 2\nnrows 1\ncellsize 1\n1 2\n", "needs 2 × 2"},
      {"ncols 2\nnrows 2\ncellsize 1\nnodata_value 0\n0 0\n0 0\n", "none of its points"},
      {"", "grid.asc: the file is empty"},
  };
  struct height_field field;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(parse_grid(cases[i][0], &field), ERROR_BAD_FILE, cases[i][1]);
  assert_refused(parse_grid("ncols 9000\nnrows 9000\ncellsize 1\n1\n", &field), ERROR_TOO_LARGE,
                 "9000 × 9000");
}

TEST(other_bad_files_are_named_with_the_cause) {
  struct height_field field;
  assert_refused(parse("a.hgt", "0123456789", 10, &field), ERROR_BAD_FILE, "a.hgt: its 10 bytes");
  assert_refused(parse("a.tif", "0123456789", 10, &field), ERROR_BAD_FILE, "bad magic number");
  assert_refused(parse("a.png", "0123456789", 10, &field), ERROR_BAD_FILE, "a.png: it is not");
  assert_refused(parse("a.dem", "0", 1, &field), ERROR_UNSUPPORTED, "GeoTIFF");
  struct bytes picture = {0};
  image_encode(&(struct pixels){(uint8_t[12]){255}, 2, 2, 3}, false, &picture);
  assert_refused(parse("a.png", picture.data, picture.size, &field), ERROR_BAD_FILE, "colour");
  bytes_free(&picture);
}

TEST(a_damaged_file_is_refused_by_name_or_gives_finite_heights) {
  struct tiff_options tiff = {"w", SAMPLEFORMAT_IEEEFP, 32, COMPRESSION_LZW, .tiled = true, "-1", 2,
                              0,   {0.001, 0.001},      40};
  const struct path paths[] = {known_ascii("d.asc"), known_hgt("N01E001.hgt", 9),
                               known_tiff("d.tif", tiff),
                               source_path("tests/fixtures/terrain/feet_compound_crs.tif"),
                               source_path("tests/fixtures/terrain/alpha_nodata.tif")};
  uint64_t random = 7;
  for (int round = 0; round < 750; round++) {
    const char *name = paths[round % COUNT_OF(paths)].text;
    struct bytes file = {0};
    assert_ok(file_read(name, 1 << 20, &file, &error));
    uint32_t place = random_below(&random, (uint32_t)SMALLER(file.size, 400));
    file.data[round % 2 ? place : file.size - 1 - place] = (uint8_t)random_bits(&random);
    struct height_field field;
    if (!parse(name, file.data, round % 7 ? file.size : place, &field))
      assert_non_null(strstr(error.message, name));
    for (size_t i = 0; i < height_field_count(&field); i++)
      assert_true(isfinite(field.heights[i]));
    height_field_free(&field);
    bytes_free(&file);
  }
}

TEST(the_jacksboro_sample_has_its_known_size_and_range) {
  struct height_field field = imported(sample_path("terrain/jacksboro.asc"), NULL);
  float low, high;
  height_field_range(&field, &low, &high);
  assert_true(field.columns == 403 && field.rows == 344 && low == 236 && high == 1076);
  assert_near(field.cell[0], 74.6, 0.1);
  height_field_free(&field);
}
