// Primes are made, used on the whole window and forgotten, so none is stored. A batch advances in
// rounds: those still inside the window are compressed to the front, reported, and stepped on.
#include "classical/multiples.hpp"

#include <algorithm>

#include "arithmetic/simd.hpp"
#include "classical/divider.hpp"
#include "classical/wheel.hpp"

namespace helfgott {

void find_multiples(const Window& window, u64 lo, u64 hi, const Sink& sink) {
  require(lo > 1 && hi <= u64{1} << 50, "sieving primes lie between 2 and 2^50");
  const Divider divider(window.a, lo);
  const Words width = Words{} + window.width;
  std::vector<u64> buffer(Hits::kMost + kLanes);
  u64* const offsets = buffer.data();

  list_primes(lo, hi, [&](u64* primes, size_t count) {
    // Moves to the front the primes whose next multiple is inside, and returns their number.
    const auto advance = [&](auto next_offset) {
      std::fill_n(primes + count, kLanes, lo);  // idle lanes divide by something harmless
      size_t kept = 0;
      for (size_t i = 0; i < count; i += kLanes) {
        const Words p = load(primes + i), offset = next_offset(p, load(offsets + i));
        const unsigned inside = below(offset, width) & first_lanes(count - i);
        compress(primes + kept, p, inside);
        kept += compress(offsets + kept, offset, inside);
      }
      return kept;
    };
    count = advance([&](Words p, Words) { return divider.to_multiple(p); });
    while (count) {
      sink({offsets, primes, count});
      count = advance([&](Words p, Words offset) { return offset + p; });
    }
  });
}

}  // namespace helfgott
