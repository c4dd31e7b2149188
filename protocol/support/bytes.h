// A growing byte buffer, and a reader that cannot run past its end. Numbers are little-endian.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "arrays go on the wire as they lie");

// Zero is empty. After any append, a NUL follows the contents, so text can be used as a string.
struct bytes {
  uint8_t *data;
  size_t size, capacity;
};

// Adds `size` bytes for the caller to fill.
uint8_t *bytes_extend(struct bytes *bytes, size_t size);
void bytes_append(struct bytes *bytes, const void *data, size_t size);
void bytes_append_number(struct bytes *bytes, uint64_t value, size_t size);
void bytes_print(struct bytes *bytes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void bytes_free(struct bytes *bytes);

// Reading past the end gives zeros and sets `overrun`, so one check can follow many reads.
struct reader {
  const uint8_t *data;
  size_t size;
  bool overrun;
};

// NULL past the end.
const uint8_t *reader_take(struct reader *reader, size_t size);
void reader_copy(struct reader *reader, void *out, size_t size);
uint64_t reader_number(struct reader *reader, size_t size);
