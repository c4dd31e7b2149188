// The two lidars' bytes.
#include "protocol/support/random.h"
#include "server/sensors/lidar/rplidar_stream.h"
#include "server/sensors/lidar/scip.h"
#include "tests/support/testing.h"

#include <stdio.h>

#define DEGREE (M_PI / 180)

static struct scip scip;
static struct rplidar_stream stream;

// A URG-04LX's.
static const char parameters[] = "PP\n00P\nMODL:URG-04LX(Hokuyo Automatic Co.,Ltd.);N\nDMIN:20;4\n"
                                 "DMAX:5600;_\nARES:1024;\\\nAMIN:44;7\nAMAX:725;o\nAFRT:384;6\n"
                                 "SCAN:600;e\n\n";

static void add_line(struct bytes *bytes, const char *text, int length) {
  int sum = 0;
  for (int i = 0; i < length; i++)
    sum += text[i];
  bytes_print(bytes, "%.*s%c\n", length, text, sum % 64 + '0');
}

// Step i measures 1,000 + i mm, but the first gives an error code, and the second is too far.
static void add_scan(struct bytes *bytes, const char *echo, int count) {
  struct bytes data = {0};
  for (int i = 0; i < count; i++) {
    int distance = i == 0 ? 19 : i == 1 ? 65533 : 1000 + i;
    bytes_print(&data, "%c%c%c", distance / 4096 + '0', distance / 64 % 64 + '0',
                distance % 64 + '0');
  }
  bytes_print(bytes, "%s\n99b\n", echo);
  add_line(bytes, "m2@0", 4); // 16,000,000
  for (int at = 0; at < 3 * count; at += 64)
    add_line(bytes, (char *)data.data + at, SMALLER(64, 3 * count - at));
  bytes_print(bytes, "\n");
  bytes_free(&data);
}

static int count_scip_scans(const void *data, size_t size, size_t piece) {
  int count = 0;
  for (size_t at = 0; at < size; at += piece)
    for (struct reader input = {(const uint8_t *)data + at, SMALLER(piece, size - at)}; input.size;)
      count += scip_read(&scip, &input) == SCIP_SCAN;
  return count;
}

static enum scip_answer tell(const char *text) {
  return scip_read(&scip, &(struct reader){(const uint8_t *)text, strlen(text)});
}

TEST(scip_answers_may_be_cut_anywhere_and_follow_an_old_stream) {
  struct bytes bytes = {0};
  add_scan(&bytes, "MD0044072501000", 682);
  bytes_print(&bytes, "QT\n00P\n\n%sMD0044072501000\n00P\n\n", parameters);
  for (int i = 0; i < 2; i++)
    add_scan(&bytes, "MD0044072501000", 682);
  for (size_t piece = 1; piece < 140; piece++) {
    scip = (struct scip){0};
    assert_int_equal(count_scip_scans(bytes.data + piece, bytes.size - piece, piece), 2);
    assert_string_equal(scip.request, "MD0044072501000\n");
    assert_int_equal(scip.stamp, 16000000);
    assert_int_equal(scip.scan.count, 682);
    assert_near(scip.scan.first, (44 - 384) * 360.0 / 1024 * DEGREE, 1e-6);
    assert_near(scip.scan.step, 360.0 / 1024 * DEGREE, 1e-8);
    for (int i = 0; i < 682; i++)
      assert_near(scip.scan.ranges[i], i < 2 ? NO_ECHO : 1 + i / 1000.0, 1e-6);
  }
  bytes_free(&bytes);
}

TEST(a_spoiled_scip_scan_is_dropped_and_the_next_but_one_is_read) {
  struct bytes bytes = {0};
  for (int i = 0; i < 3; i++)
    add_scan(&bytes, "MD0044072501000", 682);
  for (size_t at = 0; at < bytes.size / 3; at += at < 12 || at > 14 ? 1 : 3) {
    scip = (struct scip){0};
    assert_int_equal(tell(parameters), SCIP_PARAMETERS);
    bytes.data[at] ^= 1;
    int count = count_scip_scans(bytes.data, bytes.size, bytes.size);
    bytes.data[at] ^= 1;
    // The echo's last three digits have no checksum, and do not matter.
    require(at == 12 || ((count == 1 || count == 2) && scip.fault[0]), "%d at %zu", count, at);
  }
  bytes_free(&bytes);
}

TEST(scip_says_what_is_wrong) {
  scip = (struct scip){0};
  assert_int_equal(tell("PP\n00P\nDMIN:20;4\n\n"), SCIP_NONE);
  assert_string_equal(scip.fault, "its parameters are missing or impossible");
  tell(parameters);
  assert_int_equal(tell("MD0044072501000\n50U\n\n"), SCIP_NONE);
  assert_string_equal(scip.fault, "it answers with the error status 50");
  for (int count = 681; count < 684; count += 2) {
    struct bytes bytes = {0};
    add_scan(&bytes, "MD0044072501000", count);
    assert_int_equal(tell((char *)bytes.data), SCIP_NONE);
    assert_string_equal(scip.fault,
                        count < 682 ? "its scans are cut short" : "its scans are damaged");
    bytes_free(&bytes);
  }
}

TEST(more_steps_than_beams_are_asked_for_in_groups) {
  struct bytes bytes = {0};
  bytes_print(&bytes, "PP\n00P\n");
  const char *lines[] = {"DMIN:20;", "DMAX:9000;", "ARES:7200;",
                         "AMIN:0;",  "AMAX:5400;", "AFRT:2700;"};
  for (size_t i = 0; i < COUNT_OF(lines); i++)
    add_line(&bytes, lines[i], (int)strlen(lines[i]));
  bytes_print(&bytes, "\n");
  add_scan(&bytes, "MD0000540002000", 2701);
  scip = (struct scip){0};
  assert_int_equal(count_scip_scans(bytes.data, bytes.size, 1000), 1);
  assert_near(scip.scan.first + 1350 * scip.scan.step, 0.025 * DEGREE, 1e-5);
  bytes_free(&bytes);
}

// 2 m straight ahead, 3 m to the right, and 1 m to the left.
static double range_at(double clockwise) {
  return 2 + sin(clockwise);
}

static void add_turns(struct bytes *bytes, int turns, double samples) {
  for (int i = 0; i < turns * samples + 4; i++) {
    double degrees = fmod(i * 360 / samples, 360);
    bytes_append_number(bytes, 47 << 2 | (floor(i / samples) > floor((i - 1) / samples) ? 1 : 2),
                        1);
    bytes_append_number(bytes, (uint64_t)(64 * degrees) << 1 | 1, 2);
    bytes_append_number(bytes, (uint64_t)(4000 * range_at(degrees * DEGREE)), 2);
  }
}

// Returns the number of scans, whose beams must be right but for so many.
static int check_turns(const struct bytes *bytes, size_t piece, int most_unmeasured,
                       int most_wrong) {
  stream = (struct rplidar_stream){0};
  int count = 0;
  for (size_t at = 0; at < bytes->size; at += piece) {
    struct reader input = {bytes->data + at, SMALLER(piece, bytes->size - at)};
    for (const struct scan *scan = &stream.scan; rplidar_stream_read(&stream, &input); count++) {
      int unmeasured = 0, wrong = 0;
      for (int beam = 0; beam < scan->count; beam++) {
        if (scan->ranges[beam] == NOT_MEASURED)
          unmeasured++;
        else
          wrong +=
              fabs(scan->ranges[beam] - range_at(-scan->first - (float)beam * scan->step)) > 0.03;
      }
      assert_between(unmeasured, 0, most_unmeasured);
      assert_between(wrong, 0, most_wrong);
    }
  }
  return count;
}

TEST(rplidar_turns_are_clockwise_with_any_number_of_samples_and_cut_anywhere) {
  const double samples[] = {250.3, 363.7, 800, 3200.5};
  for (size_t i = 0; i < COUNT_OF(samples); i++) {
    struct bytes bytes = {0};
    add_turns(&bytes, 3, samples[i]);
    for (size_t piece = 1; piece < 40; piece += 3)
      assert_int_equal(check_turns(&bytes, piece, 0, 0), 3);
    assert_int_equal(stream.skipped, 0);
    assert_near(stream.scan.spread, fmax(1440 / samples[i], 1), 0.75);
    bytes_free(&bytes);
  }
}

TEST(rplidar_gets_back_in_step_after_lost_bytes) {
  uint64_t random = 3;
  for (int round = 0; round < 300; round++) {
    struct bytes bytes = {0};
    add_turns(&bytes, 3, 400.4);
    require(bytes.data, "no turns");
    size_t lost = 1 + random_below(&random, 23);
    size_t at = round % 3 ? 100 + random_below(&random, 5000) : 1990 + random_below(&random, 20);
    memmove(bytes.data + at, bytes.data + at + lost, bytes.size - at - lost);
    bytes.size -= lost;
    // The one sample at the gap may pass all checks.
    assert_int_equal(check_turns(&bytes, 64, 40, 9), 3);
    bytes_free(&bytes);
  }
}

TEST(rubbish_is_no_scan) {
  static uint8_t rubbish[1 << 20];
  uint64_t random = 4;
  for (size_t i = 0; i < sizeof rubbish; i++)
    rubbish[i] = (uint8_t)random_bits(&random);
  stream = (struct rplidar_stream){0};
  assert_false(rplidar_stream_read(&stream, &(struct reader){rubbish, sizeof rubbish}));
  assert_between(stream.skipped, 0.999 * sizeof rubbish, sizeof rubbish);
  scip = (struct scip){0};
  tell(parameters);
  assert_int_equal(count_scip_scans(rubbish, sizeof rubbish, 4096), 0);
  assert_true(scip.fault[0]);
}
