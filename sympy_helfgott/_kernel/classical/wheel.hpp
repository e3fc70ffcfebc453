// The sieve of Eratosthenes for small primes, on a wheel of 30. A byte stands for thirty integers,
// one bit for each of the eight that are coprime to 30.
#pragma once

#include <cstring>
#include <vector>

#include "arithmetic/window.hpp"

namespace helfgott {

constexpr u32 kSpokes[8] = {1, 7, 11, 13, 17, 19, 23, 29};

struct WheelTables {
  u8 bit[30] = {};     // the bit of a residue, or 8 if it has none
  u8 before[30] = {};  // the mask of the bits of all smaller residues
  u8 value[64] = {};   // what a bit of an eight-byte word stands for
  constexpr WheelTables() {
    for (u32 residue = 0, next = 0; residue < 30; ++residue) {
      before[residue] = u8((1 << next) - 1);
      bit[residue] = u8(kSpokes[next] == residue ? next++ : 8);
    }
    for (u32 i = 0; i < 64; ++i) value[i] = u8(i / 8 * 30 + kSpokes[i % 8]);
  }
};
inline constexpr WheelTables kWheel;

// Fills bytes for the integers from 30 * first on. A bit stays set if its number is prime, and is
// cleared if the number is 1 or a proper multiple of a prime up to the bound.
void sieve_wheel(u8* bytes, size_t count, u128 first, u32 bound);

// Calls visit(word, position) on the bits for the integers in [lo, hi), counted from the start of
// the array, eight bytes at a time. The array must be readable seven bytes past its end.
template <class Visit>
void for_each_word(const u8* bytes, u64 lo, u64 hi, Visit visit) {
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
  u64 keep = ~u64{kWheel.before[lo % 30]};
  for (u64 position = lo - lo % 30; position < hi; position += 240, keep = ~u64{0}) {
    u64 word;
    std::memcpy(&word, bytes + position / 30, 8);
    if (const u64 left = hi - position; left < 240)
      keep &= ((u64{kWheel.before[left % 30]} + 1) << left / 30 * 8) - 1;
    visit(word & keep, position);
  }
}

template <class Visit>
void for_each_bit(const u8* bytes, u64 lo, u64 hi, Visit visit) {
  for_each_word(bytes, lo, hi, [&](u64 word, u64 position) {
    for (; word; word &= word - 1) visit(position + kWheel.value[__builtin_ctzll(word)]);
  });
}

// How many bits for_each_bit would visit.
u64 count_bits(const u8* bytes, u64 lo, u64 hi);

// Hands over the primes in [lo, hi) in order, at most Hits::kMost at a time. The receiver may
// overwrite them, and the room of one vector after them. It takes (hi - lo) / 30 bytes.
void list_primes(u64 lo, u64 hi, const std::function<void(u64*, size_t)>& receive);

template <class Visit>
void for_each_prime(u64 lo, u64 hi, Visit visit) {
  list_primes(lo, hi, [&](u64* primes, size_t count) {
    for (size_t i = 0; i < count; ++i) visit(primes[i]);
  });
}

}  // namespace helfgott
