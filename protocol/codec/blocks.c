// A zstd block (RFC 8878) may lean on those before it in three ways: their entropy tables, their
// bytes, and their latest offsets. Each block here is compressed as if it began a frame, so it has
// its own tables. Its only matches are runs, which follow a literal at offset 1. That is also the
// offset that a frame starts with as its latest, so every block leaves it as the next one expects.
//
// Little is lost: residuals are noise and runs of zeros, and short matches in noise cost more than
// the Huffman codes that they replace.
#include "protocol/codec/blocks.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#define ZSTD_STATIC_LINKING_ONLY // for a context in our own memory, and our own matches
#include <zstd.h>

enum { BLOCK_HEADER_SIZE = 3, LEAST_WORTH_CODING = 24, RUN_PROBE = 16, BLOCK_SLACK = 512 };
enum block_type { BLOCK_RAW, BLOCK_REPEATED };

struct compressor {
  ZSTD_CCtx *zstd;
  ZSTD_Sequence runs[ZSTD_BLOCKSIZE_MAX / RUN_PROBE + 1];
  uint64_t memory[]; // zstd would otherwise shrink and grow its own as sizes take turns
};

struct compressor *compressor_create(void) {
  size_t size = 2 * ZSTD_estimateCStreamSize(1); // what is not used is never touched
  struct compressor *compressor = reallocate(NULL, 1, sizeof *compressor + size);
  ZSTD_CCtx *zstd = compressor->zstd = ZSTD_initStaticCCtx(compressor->memory, size);
  if (!zstd)
    abort();
  ZSTD_CCtx_reset(zstd, ZSTD_reset_parameters); // one made this way starts without the defaults
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_hashLog, ZSTD_HASHLOG_MIN); // cleared each time, never used
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_blockDelimiters, ZSTD_sf_explicitBlockDelimiters);
  return compressor;
}

size_t blocks_bound(size_t size) {
  return size + size / 256 + BLOCK_SLACK;
}

static uint8_t *put_number(uint8_t *out, uint32_t value, size_t size) {
  return mempcpy(out, &value, size);
}

static uint8_t *put_block_header(uint8_t *out, enum block_type type, size_t size) {
  return put_number(out, (uint32_t)(size << 3 | type << 1), BLOCK_HEADER_SIZE);
}

static size_t block_length(const uint8_t *block) {
  size_t size = (size_t)(block[0] | block[1] << 8 | block[2] << 16) >> 3;
  return BLOCK_HEADER_SIZE + ((block[0] >> 1 & 3) == BLOCK_REPEATED ? 1 : size);
}

// Of eight bytes from those before them.
static uint64_t differences_at(const uint8_t *data) {
  uint64_t own, before;
  memcpy(&own, data, sizeof own);
  memcpy(&before, data - 1, sizeof before);
  return own ^ before;
}

// Those that cover a whole probe. The last entry has only the literals that are left.
static size_t find_runs(const uint8_t *data, size_t size, ZSTD_Sequence *runs) {
  size_t count = 0, done = 0;
  for (size_t at = 1; at + RUN_PROBE <= size; at += RUN_PROBE) {
    if (differences_at(data + at) | differences_at(data + at + 8))
      continue;
    size_t start = at, end = at + RUN_PROBE;
    while (start > done + 1 && data[start - 1] == data[start - 2])
      start--;
    uint64_t differences = 0;
    while (end + 8 <= size && !(differences = differences_at(data + end)))
      end += 8;
    if (differences)
      end += (size_t)__builtin_ctzll(differences) / 8;
    while (end < size && data[end] == data[end - 1])
      end++;
    runs[count++] = (ZSTD_Sequence){1, (unsigned)(start - done), (unsigned)(end - start)};
    done = end;
    at = end + 1 - RUN_PROBE;
  }
  runs[count] = (ZSTD_Sequence){.litLength = (unsigned)(size - done)};
  return count + 1;
}

static uint8_t *compress_block(struct compressor *compressor, const uint8_t *data, size_t size,
                               uint8_t *out) {
  if (!memcmp(data, data + 1, size - 1))
    return blocks_repeat(data[0], size, out);
  if (size < LEAST_WORTH_CODING)
    return mempcpy(put_block_header(out, BLOCK_RAW, size), data, size);
  size_t run_count = find_runs(data, size, compressor->runs);
  size_t made = ZSTD_compressSequences(compressor->zstd, out, size + BLOCK_SLACK / 2,
                                       compressor->runs, run_count, data, size);
  if (ZSTD_isError(made))
    abort(); // it had all the space that it can need, so this cannot happen
  size_t header_size = ZSTD_frameHeaderSize(out, made);
  memmove(out, out + header_size, made -= header_size);
  assert(block_length(out) == made);
  out[0] &= 0xfe; // no longer the last
  return out + made;
}

uint8_t *blocks_compress(struct compressor *compressor, const uint8_t *data, size_t size,
                         uint8_t *out) {
  for (size_t left = (size + ZSTD_BLOCKSIZE_MAX - 1) / ZSTD_BLOCKSIZE_MAX; left; left--) {
    size_t share = (size + left - 1) / left;
    out = compress_block(compressor, data, share, out);
    data += share;
    size -= share;
  }
  return out;
}

uint8_t *blocks_repeat(uint8_t byte, size_t count, uint8_t *out) {
  while (count) {
    size_t share = SMALLER(count, ZSTD_BLOCKSIZE_MAX);
    out = put_number(put_block_header(out, BLOCK_REPEATED, share), byte, 1);
    count -= share;
  }
  return out;
}

uint8_t *blocks_write_header(size_t unpacked_size, uint8_t *out) {
  enum {
    ONE_SEGMENT = 0x20,
    SIZE_IN_FOUR_BYTES = 0x80,
    WINDOW = (ZSTD_BLOCKSIZELOG_MAX - 10) << 3
  };
  assert(unpacked_size <= UINT32_MAX);
  out = put_number(out, ZSTD_MAGICNUMBER, 4);
  if (unpacked_size < 256)
    return put_number(put_number(out, ONE_SEGMENT, 1), (uint32_t)unpacked_size, 1);
  return put_number(put_number(out, SIZE_IN_FOUR_BYTES | WINDOW << 8, 2), (uint32_t)unpacked_size,
                    4);
}

void blocks_finish(uint8_t *first, const uint8_t *end) {
  assert(first < end);
  while (first + block_length(first) < end)
    first += block_length(first);
  first[0] |= 1;
}
