// A seeded stream with a channel of every kind, for testing the codec without a GPU.
#pragma once

#include "protocol/codec/decoder.h"
#include "tests/support/testing.h"

// `side` sets the size of the channels.
struct manifest *synthetic_manifest(uint32_t side) __attribute__((returns_nonnull));
struct manifest *synthetic_manifest_of(uint32_t side, uint32_t list_length)
    __attribute__((returns_nonnull));

// The snapshot after `previous`, which may be NULL, not yet numbered. Smooth motion is mixed with
// still tiles, lists that change length, and spikes to the ends of the range.
struct snapshot *synthetic_snapshot(const struct manifest *manifest,
                                    const struct snapshot *previous, uint64_t *random)
    __attribute__((returns_nonnull));

void assert_decoded(const struct decoder *decoder, const struct snapshot *snapshot);
