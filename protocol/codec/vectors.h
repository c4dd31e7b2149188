// The codec's loops are compiled twice on x86-64, and the AVX2 copy is picked at run time. Both
// give the same bytes: the integer arithmetic wraps, and real sums are added up in a fixed order.
#pragma once

#include <stdbool.h>

#define INLINED static inline __attribute__((always_inline))

#ifdef __x86_64__
#define FOR_AVX2 __attribute__((target("avx2"))) static
#else
#define FOR_AVX2 static
#endif

#ifdef __wasm__
#define EXPORTED(name) __attribute__((export_name(name))) // for the pages to call
#define vectors_have_avx2() false
#else
#define EXPORTED(name)
bool vectors_have_avx2(void);
#endif

// For comparing the two copies. Call it while nothing is being encoded or decoded.
void vectors_forbid_avx2(bool forbidden);
