// zstd's own decoder is the reference.
#include "protocol/codec/blocks.h"
#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "tests/support/testing.h"

#include <zstd.h>

// Runs, noise and patterns, which tempt a compressor to other offsets.
static void fill(uint8_t *data, size_t size, uint64_t *random) {
  uint32_t longest = 2u << random_below(random, 18);
  for (size_t at = 0; at < size;) {
    uint32_t kind = random_below(random, 4), period = 1 + random_below(random, 8);
    size_t length = 1 + random_below(random, longest);
    for (size_t end = SMALLER(at + length, size); at < end; at++)
      data[at] = (uint8_t)(kind == 0   ? 0
                           : kind == 1 ? at % period + 7
                                       : random_below(random, kind == 2 ? 3 : 256));
  }
}

TEST(blocks_made_apart_join_into_one_frame) {
  struct compressor *compressors[2] = {compressor_create(), compressor_create()};
  for (uint64_t seed = 1; seed <= 150; seed++) {
    uint64_t random = seed;
    size_t size = 1 + random_below(&random, 2u << seed % 19), most = BLOCKS_HEADER_LIMIT;
    uint8_t *data = allocate(size, 1), *unpacked = allocate(size, 1);
    fill(data, size, &random);
    size_t cuts[] = {0, size / 7, size / 7 + size / 300, size - size / 5, size};
    for (size_t i = 1; i < COUNT_OF(cuts); i++)
      most += blocks_bound(cuts[i] - cuts[i - 1]);
    uint8_t *frame = allocate(most, 1), *first = blocks_write_header(size, frame), *end = first;
    for (size_t i = 1; i < COUNT_OF(cuts); i++)
      end = blocks_compress(compressors[i % 2], data + cuts[i - 1], cuts[i] - cuts[i - 1], end);
    blocks_finish(first, end);

    size_t packed_size = (size_t)(end - frame);
    assert_int_equal(ZSTD_findFrameCompressedSize(frame, packed_size), packed_size);
    assert_int_equal(ZSTD_getFrameContentSize(frame, packed_size), size);
    assert_int_equal(ZSTD_decompress(unpacked, size, frame, packed_size), size);
    assert_memory_equal(unpacked, data, size);
    free(frame);
    free(unpacked);
    free(data);
  }
  free(compressors[0]);
  free(compressors[1]);
}

TEST(runs_cost_a_few_bytes_each) {
  enum { SIZE = 100000, SPIKES = 100 };
  uint8_t *data = allocate(SIZE, 1), *packed = allocate(blocks_bound(SIZE), 1);
  for (uint64_t i = 0, random = 1; i < SPIKES; i++)
    data[random_below(&random, SIZE)] = 1;
  struct compressor *compressor = compressor_create();
  assert_in_range(blocks_compress(compressor, data, SIZE, packed) - packed, SPIKES, 4 * SPIKES);
  free(compressor);
  free(packed);
  free(data);
}
