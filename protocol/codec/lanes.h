// Several 32-bit samples side by side. Define LANE_COUNT first: 4, or 8 with AVX2. It needs no C
// library, as the pages' decoder is built from it too.
#pragma once

#include "protocol/codec/predict.h"

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#elif LANE_COUNT == 8
#include <immintrin.h>
#elif defined __SSE2__
#include <emmintrin.h>
#endif

typedef uint32_t lanes __attribute__((vector_size(4 * LANE_COUNT)));
typedef int32_t signed_lanes __attribute__((vector_size(4 * LANE_COUNT)));

#if LANE_COUNT == 4
#define LANE_NUMBERS ((signed_lanes){0, 1, 2, 3})
#else
#define LANE_NUMBERS ((signed_lanes){0, 1, 2, 3, 4, 5, 6, 7})
#endif

INLINED size_t whole_lanes(size_t count) {
  return (count + LANE_COUNT - 1) / LANE_COUNT * LANE_COUNT;
}

INLINED lanes all_lanes(int32_t value) {
  return (lanes){0} + (uint32_t)value;
}

// It keeps the sign.
INLINED lanes shift_down(lanes values, int bits) {
  return (lanes)((signed_lanes)values >> bits);
}

INLINED lanes load_words(const uint32_t *words) {
  lanes values;
  __builtin_memcpy(&values, words, sizeof values);
  return values;
}

INLINED void store_words(uint32_t *words, lanes values) {
  __builtin_memcpy(words, &values, sizeof values);
}

// Compilers widen and narrow a lane at a time, unless they are shown how.
#if defined __wasm_simd128__
INLINED lanes load_bytes(const uint8_t *bytes) {
  return (lanes)wasm_u32x4_extend_low_u16x8(
      wasm_u16x8_extend_low_u8x16(wasm_v128_load32_zero(bytes)));
}

INLINED void store_bytes(uint8_t *bytes, lanes values) {
  v128_t halves = wasm_u16x8_narrow_i32x4((v128_t)(values & 0xff), (v128_t)(values & 0xff));
  wasm_v128_store32_lane(bytes, wasm_u8x16_narrow_i16x8(halves, halves), 0);
}
#elif LANE_COUNT == 4 && defined __SSE2__
INLINED lanes load_bytes(const uint8_t *bytes) {
  __m128i zeros = _mm_setzero_si128();
  return (lanes)_mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_loadu_si32(bytes), zeros), zeros);
}

INLINED void store_bytes(uint8_t *bytes, lanes values) {
  __m128i halves = _mm_packs_epi32((__m128i)(values & 0xff), (__m128i)(values & 0xff));
  _mm_storeu_si32(bytes, _mm_packus_epi16(halves, halves));
}
#else
INLINED lanes load_bytes(const uint8_t *bytes) {
#if LANE_COUNT == 8
  return (lanes)_mm256_cvtepu8_epi32(_mm_loadu_si64(bytes));
#else
  return (lanes){bytes[0], bytes[1], bytes[2], bytes[3]};
#endif
}

INLINED void store_bytes(uint8_t *bytes, lanes values) {
  for (int lane = 0; lane < LANE_COUNT; lane++)
    bytes[lane] = (uint8_t)values[lane];
}
#endif

// These two touch no more than the `left` samples from `index` on.

INLINED lanes load_samples(const void *data, size_t index, size_t left, bool bytes) {
  if (__builtin_expect(left >= LANE_COUNT, true))
    return bytes ? load_bytes((const uint8_t *)data + index)
                 : load_words((const uint32_t *)data + index);
  uint32_t words[LANE_COUNT] = {0};
  for (size_t lane = 0; lane < left; lane++)
    words[lane] = sample_at(data, index + lane, bytes);
  return load_words(words);
}

INLINED void store_samples(void *data, size_t index, size_t left, bool bytes, lanes values) {
  if (__builtin_expect(left < LANE_COUNT, false)) {
    uint32_t words[LANE_COUNT];
    store_words(words, values);
    for (size_t lane = 0; lane < left; lane++)
      store_sample(data, index + lane, words[lane], bytes);
  } else if (bytes) {
    store_bytes((uint8_t *)data + index, values);
  } else {
    store_words((uint32_t *)data + index, values);
  }
}
