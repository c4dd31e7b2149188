// Makes one zstd frame out of blocks that were compressed apart, on any threads and in any order.
#pragma once

#include "protocol/support/bytes.h"

enum { BLOCKS_HEADER_LIMIT = 10 };

// One thread's memory.
struct compressor;

struct compressor *compressor_create(void); // release it with free()

// The most that `size` bytes can become.
size_t blocks_bound(size_t size);

// These write at `out`, and return the end of what they wrote.
uint8_t *blocks_compress(struct compressor *compressor, const uint8_t *data, size_t size,
                         uint8_t *out);
uint8_t *blocks_repeat(uint8_t byte, size_t count, uint8_t *out);
uint8_t *blocks_write_header(size_t unpacked_size, uint8_t *out);

// Marks the last of the blocks from `first` to `end` as the end of its frame.
void blocks_finish(uint8_t *first, const uint8_t *end);
