// What the processor runs. Only portable code may ask.
#pragma once

namespace helfgott {

// 2 for the AVX-512 build and all below it, 1 for the AVX2 build, and 0 for the portable one alone.
inline int vector_level() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
    return 1 + (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"));
#endif
  return 0;
}

}  // namespace helfgott
