#include "protocol/support/random.h"
#include "sim/gpu/scan.h"
#include "tests/support/scenes.h"

TEST(sums_equal_a_plain_loop_at_every_length) {
  enum { MOST = 300001, UNTOUCHED = 0x5a5a5a5a };
  static const uint32_t counts[] = {0, 1, 31, 32, 255, 256, 257, 8159, 8160, 8192, 70000, MOST};
  struct gpu gpu;
  struct error error;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  struct scan scan;
  scan_init(&scan, &gpu, MOST);
  uint32_t *values = allocate(MOST + 2, 4), *sums = allocate(MOST + 2, 4);
  uint64_t random = 1;
  for (size_t round = 0; round < 2 * COUNT_OF(counts); round++) {
    uint32_t count = counts[round / 2];
    for (uint32_t i = 0; i < count + 2; i++)
      values[i] = i < count ? (uint32_t)random_bits(&random) : UNTOUCHED;
    size_t size = 4 * ((size_t)count + 2);
    GLuint from = gpu_buffer(&gpu, size, values);
    GLuint to = round % 2 ? from : gpu_buffer(&gpu, size, values);
    scan_run(&scan, from, to, count);
    gpu_read(to, 0, size, sums);
    for (uint32_t i = 0, sum = 0; i <= count; sum += values[i++])
      require(sums[i] == sum, "sum %u of %u is %u, not %u", i, count, sums[i], sum);
    assert_int_equal(sums[count + 1], UNTOUCHED);
  }
  assert_ok(gpu_check(&gpu, &error));
  free(values);
  free(sums);
  gpu_close(&gpu);
}
