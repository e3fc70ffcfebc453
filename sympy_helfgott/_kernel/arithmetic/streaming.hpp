// Writing whole lines of cache straight to memory. An ordinary store reads its line first, and
// holds up every later store while it waits.
#pragma once

#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

#include "arithmetic/integers.hpp"

namespace helfgott {

constexpr size_t kCacheLine = 64;

// Copies whole lines to an aligned place. Call `finish_streaming` before another thread reads them.
inline void stream_lines(void* to, const void* from, size_t bytes) {
#if defined(__SSE2__)
  for (size_t i = 0; i < bytes / sizeof(__m128i); ++i)
    _mm_stream_si128(static_cast<__m128i*>(to) + i,
                     _mm_loadu_si128(static_cast<const __m128i*>(from) + i));
#else
  std::memcpy(to, from, bytes);
#endif
}

inline void finish_streaming() {
#if defined(__SSE2__)
  _mm_sfence();
#endif
}

}  // namespace helfgott
