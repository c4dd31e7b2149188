#include "protocol/support/random.h"
#include "sim/import/volume.h"
#include "tests/support/testing.h"

#include <stdio.h>

static struct error error;

static struct bytes npy_file(int version, const char *header, const void *data, size_t size) {
  struct bytes file = {0};
  bytes_append(&file, "\x93NUMPY", 6);
  bytes_append_number(&file, (uint64_t)version, 2);
  bytes_append_number(&file, strlen(header), version == 1 ? 2 : 4);
  bytes_print(&file, "%s", header);
  bytes_append(&file, data, size);
  return file;
}

static bool decode(int version, const char *header, const void *data, size_t size,
                   struct volume *volume) {
  struct bytes file = npy_file(version, header, data, size);
  bool ok = volume_decode(file.data, file.size, volume, &error);
  bytes_free(&file);
  return ok;
}

static bool decode_array(const char *type, const char *shape, const void *data, size_t size,
                         struct volume *volume) {
  char header[256];
  snprintf(header, sizeof header, "{'descr': %s, 'fortran_order': False, 'shape': %s, }  \n", type,
           shape);
  return decode(1, header, data, size, volume);
}

TEST(every_type_gives_its_value_in_both_byte_orders) {
  static const struct {
    const char *type, *bytes;
    double value;
  } cases[] = {{"'|b1'", "\x01", 1},
               {"'|u1'", "\xfe", 254},
               {"'|i1'", "\xfe", -2},
               {"'<i2'", "\x00\x80", -32768},
               {"'>i2'", "\xff\x00", -256},
               {"'>u2'", "\xff\x00", 65280},
               {"'<i4'", "\xfd\xff\xff\xff", -3},
               {"'>u4'", "\x80\0\0\0", 0x1p31},
               {"'>i8'", "\xff\xff\xff\0\0\0\0\0", -0x1p40},
               {"'<u8'", "\0\0\0\0\0\0\0\x80", 0x1p63},
               {"'<f2'", "\x00\xc1", -2.5},
               {"'>f2'", "\x00\x01", 0x1p-24},
               {"'<f4'", "\0\0\xc0\x3f", 1.5},
               {"'>f4'", "\x3f\xc0\0\0", 1.5},
               {"'>f8'", "\xc0\x04\0\0\0\0\0\0", -2.5}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct volume volume;
    size_t size = (size_t)(cases[i].type[3] - '0');
    assert_ok(decode_array(cases[i].type, "(1, 1, 1)", cases[i].bytes, size, &volume));
    assert_near(volume.values[0], cases[i].value, 0);
    free(volume.values);
  }
}

TEST(fortran_order_is_turned_round_in_every_version) {
  uint8_t data[4][3][2];
  for (int i = 0; i < 24; i++)
    data[i % 4][i / 4 % 3][i / 12] = (uint8_t)(i + 1);
  for (int version = 1; version <= 3; version++) {
    struct volume volume;
    assert_ok(decode(version, "{\"shape\":(2L,3L,4L,),\"fortran_order\":True,\"descr\":\"u1\"}",
                     data, sizeof data, &volume));
    assert_memory_equal(volume.size, ((uint32_t[]){4, 3, 2}), sizeof volume.size);
    for (int i = 0; i < 24; i++)
      assert_near(volume.values[i], i + 1, 0);
    assert_true(volume.min == 1 && volume.max == 24);
    free(volume.values);
  }
}

TEST(bad_files_are_refused_with_the_cause) {
  struct volume volume;
  const double data[] = {0, 0, 0, 1e300, NAN};
  static const struct {
    const char *type, *shape;
    enum error_code code;
    const char *words;
  } cases[] = {{"'<f8'", "(2, 1, 2)", ERROR_BAD_FILE, "sample [1, 0, 1] is 1e+300"},
               {"'<f8'", "(2, 2, 2)", ERROR_BAD_FILE, "40 of its 64 bytes"},
               {"'<f8'", "(2, 2)", ERROR_BAD_FILE, "this has 2"},
               {"'<f8'", "(2, 0, 2)", ERROR_BAD_FILE, "empty"},
               {"'<f8'", "(2, -1, 2)", ERROR_BAD_FILE, "byte 64: the header should have a length"},
               {"'<f8'", "(512, 512, 512)", ERROR_TOO_LARGE, "33554432 in all"},
               {"'<f8'", "(4294967296, 4294967296, 1)", ERROR_TOO_LARGE, "2048 a side"},
               {"'<c8'", "(1, 1, 1)", ERROR_UNSUPPORTED, "\"<c8\""},
               {"[('a', '<f4')]", "(1, 1, 1)", ERROR_UNSUPPORTED, "records"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(decode_array(cases[i].type, cases[i].shape, data, sizeof data, &volume),
                   cases[i].code, cases[i].words);
  assert_refused(decode_array("'<f8'", "(1, 1, 1)", &data[4], 8, &volume), ERROR_BAD_FILE, "nan");
  assert_refused(decode(4, "{}", data, 8, &volume), ERROR_UNSUPPORTED, "version 4");
  assert_refused(decode(1, "{'descr': 'u1'}", data, 8, &volume), ERROR_BAD_FILE, "fortran_order");
  assert_refused(volume_read(scratch_file("a.npy", "PK\3\4....", 8).text, &volume, &error),
                 ERROR_UNSUPPORTED, "a.npy: it is an .npz archive");
}

TEST(cut_files_are_refused_and_damaged_ones_stay_finite) {
  const float data[8] = {1, 2, 3, 4, 5, 6, 7, 8};
  struct bytes file =
      npy_file(1, "{'descr': '<f4', 'fortran_order': False, 'shape': (2, 2, 2)}", data, 32);
  struct volume volume;
  for (size_t size = 0; size < file.size; size++)
    assert_false(volume_decode(file.data, size, &volume, &error));
  uint64_t random = 1;
  for (int trial = 0; trial < 5000; trial++) {
    uint8_t *copy = duplicate(file.data, file.size, 1);
    copy[random_below(&random, (uint32_t)file.size)] = (uint8_t)random_bits(&random);
    if (volume_decode(copy, file.size, &volume, &error))
      assert_true(isfinite(volume.min) && isfinite(volume.max) && volume.min <= volume.max);
    free(volume.values);
    free(copy);
  }
  bytes_free(&file);
}
