// The usual compressors for points, on one frame of whole numbers, which both keep exactly.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Its k-d tree coder, which is its smallest but gives the points back in another order, or its
// sequential one, which keeps it.
size_t draco_size(const uint32_t (*points)[3], size_t count, int keep_order);

// Its vertex codec on 16-bit coordinates, and then zstd, as its authors advise.
size_t meshoptimizer_size(const uint32_t (*points)[3], size_t count);

#ifdef __cplusplus
}
#endif
