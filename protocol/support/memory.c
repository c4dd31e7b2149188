#include "protocol/support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *memory) {
  if (!memory) {
    fputs("fieldcast: out of memory\n", stderr);
    abort();
  }
  return memory;
}

void *allocate(size_t count, size_t size) {
  return checked(calloc(LARGER(count, 1), LARGER(size, 1)));
}

void *reallocate(void *memory, size_t count, size_t size) {
  return checked(reallocarray(memory, LARGER(count, 1), LARGER(size, 1)));
}

void *duplicate(const void *memory, size_t count, size_t size) {
  void *copy = allocate(count, size);
  if (count && size)
    memcpy(copy, memory, count * size);
  return copy;
}

void *reserve(void *memory, size_t *capacity, size_t needed, size_t size) {
  if (memory && needed <= *capacity)
    return memory;
  *capacity = LARGER(needed, *capacity + *capacity / 2 + 16);
  return reallocate(memory, *capacity, size);
}
