// Allocation that cannot fail. Sizes that come from users are checked against limits before they
// get here, so running out is the machine's fault, and a restart is the best answer to it.
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SMALLER(a, b) ((a) < (b) ? (a) : (b))
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define CLAMPED(value, low, high) SMALLER(LARGER(value, low), high)

// Zeroed. Release all of these with free().
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

// Returns `memory`, moved if need be, with space for `needed` items. New space is not zeroed.
void *reserve(void *memory, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));
