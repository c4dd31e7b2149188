// The build turns AVX2 on for this whole file, on x86-64. GCC takes wide vectors apart in any
// helper that lacks it, even one that is then inlined.
#ifdef __AVX2__
#define LANE_COUNT 8
#else
#define LANE_COUNT 4
#endif
#include "protocol/codec/residual_loops.h"

const struct residual_loops residual_loops_with_avx2 = {find_all_offers, find, take_plane};
