#include "protocol/codec/vectors.h"

static bool avx2_forbidden;

bool vectors_have_avx2(void) {
#ifdef __x86_64__
  return !avx2_forbidden && __builtin_cpu_supports("avx2");
#else
  return false;
#endif
}

void vectors_forbid_avx2(bool forbidden) {
  avx2_forbidden = forbidden;
}
