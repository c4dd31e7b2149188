// Reference-counted blocks that any thread may hold. Released blocks are kept for reuse, so a
// steady stream of frames allocates nothing.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Not zeroed. `finish`, which may be NULL, runs when the last reference goes.
void *shared_create(size_t size, void (*finish)(void *block)) __attribute__((returns_nonnull));

// Both take NULL.
void *shared_retain(const void *block);
void shared_release(const void *block);

// If the caller is that one, it may change the block.
bool shared_has_one_holder(const void *block);

// Makes `*slot` a reference to `block`, and releases what it held.
#define SHARED_ASSIGN(slot, block)         \
  do {                                     \
    void *retained = shared_retain(block); \
    shared_release(*(slot));               \
    *(slot) = retained;                    \
  } while (0)

size_t shared_spare_bytes(void);

// Gives the spare blocks back to the system. For when the sizes in use change.
void shared_trim(void);
