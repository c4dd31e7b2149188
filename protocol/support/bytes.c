#include "protocol/support/bytes.h"

#include "protocol/support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint8_t *bytes_extend(struct bytes *bytes, size_t size) {
  bytes->data = reserve(bytes->data, &bytes->capacity, bytes->size + size + 1, 1);
  bytes->size += size;
  bytes->data[bytes->size] = 0;
  return bytes->data + bytes->size - size;
}

void bytes_append(struct bytes *bytes, const void *data, size_t size) {
  uint8_t *end = bytes_extend(bytes, size);
  if (size)
    memcpy(end, data, size);
}

void bytes_append_number(struct bytes *bytes, uint64_t value, size_t size) {
  bytes_append(bytes, &value, size);
}

void bytes_print(struct bytes *bytes, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  va_start(arguments, format);
  vsnprintf((char *)bytes_extend(bytes, size), size + 1, format, arguments);
  va_end(arguments);
}

void bytes_free(struct bytes *bytes) {
  free(bytes->data);
  *bytes = (struct bytes){0};
}

const uint8_t *reader_take(struct reader *reader, size_t size) {
  if (reader->overrun || size > reader->size) {
    reader->overrun = true;
    return NULL;
  }
  reader->data += size;
  reader->size -= size;
  return reader->data - size;
}

void reader_copy(struct reader *reader, void *out, size_t size) {
  const uint8_t *data = reader_take(reader, size);
  if (data)
    memcpy(out, data, size);
  else
    memset(out, 0, size);
}

uint64_t reader_number(struct reader *reader, size_t size) {
  uint64_t value = 0;
  reader_copy(reader, &value, size);
  return value;
}
