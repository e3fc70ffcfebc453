#include "blocks/prime_block.hpp"

#include <algorithm>
#include <charconv>

#include "single/primality.hpp"

namespace helfgott {

PrimeBlock::PrimeBlock(const Window& sieved)
    : window(sieved),
      skew_(u64(window.a % 30)),
      size_(whole_words((skew_ + window.width + 29) / 30)),
      bytes_(allocate<u8>(size_ + 7)) {
  std::fill_n(&bytes_[size_], 7, u8{0});
}

std::pair<size_t, size_t> PrimeBlock::bytes_of(u64 lo, u64 hi) const {
  window.check(lo, hi);
  const auto byte = [&](u64 offset) { return offset ? (skew_ + offset + 29) / 30 : 0; };
  return {byte(lo), byte(hi)};
}

void PrimeBlock::sieve_small(u64 lo, u64 hi, u32 bound) {
  const auto bytes = bytes_of(lo, hi);
  const size_t begin = whole_words(bytes.first), end = whole_words(bytes.second);
  sieve_wheel(&bytes_[begin], end - begin, window.a / 30 + begin, bound);
}

void PrimeBlock::sieve_large(u64 lo, u64 hi) {
  find_large_strikes(whole(), lo, hi, [&](const Strikes& strikes) {
    static_assert(Strikes::kMost <= Hits::kMost);
    u64 bits[Hits::kMost];
    std::copy_n(strikes.bits, strikes.count, bits);
    clear_bits(&bytes_[strikes.origin], bits, strikes.count, [](size_t) {});
  });
}

void PrimeBlock::sieve_large_alone(u64 lo, u64 hi) { strike_large_primes(whole(), lo, hi); }

void PrimeBlock::test(u64 lo, u64 hi, bool proof) {
  const auto [begin, end] = bytes_of(lo, hi);
  const u128 base = window.a - skew_;
  std::vector<u128> numbers;
  const auto settle = [&] {
    u8 verdicts[Hits::kMost + 8];
    test_primes(numbers.data(), numbers.size(), proof, verdicts);
    for (size_t i = 0; i < numbers.size(); ++i) {
      const u64 position = u64(numbers[i] - base);
      bytes_[position / 30] &= u8(~(!verdicts[i] << kWheel.bit[position % 30]));
    }
    numbers.clear();
  };
  // Byte by byte, as a word could reach into another thread's span.
  for (size_t byte = begin; byte < end; ++byte) {
    for (u32 bits = bytes_[byte]; bits; bits &= bits - 1) {
      const u64 position = 30 * byte + kSpokes[__builtin_ctz(bits)];
      if (position - skew_ < window.width) numbers.push_back(base + position);
    }
    if (numbers.size() >= Hits::kMost) settle();
  }
  settle();
}

template <class Visit>
void PrimeBlock::for_each_offset(u64 lo, u64 hi, Visit visit) const {
  window.check(lo, hi);
  for (const u64 p : {2, 3, 5})
    if (window.a + lo <= p && p < window.a + hi) visit(u64(p - window.a));
  for_each_bit(bytes_.get(), skew_ + lo, skew_ + hi, [&](u64 at) { visit(at - skew_); });
}

u64 PrimeBlock::count(u64 lo, u64 hi) const {
  window.check(lo, hi);
  u64 total = 0;
  for (const u64 p : {2, 3, 5}) total += window.a + lo <= p && p < window.a + hi;
  return total + count_bits(bytes_.get(), skew_ + lo, skew_ + hi);
}

std::vector<u64> PrimeBlock::offsets(u64 lo, u64 hi) const {
  std::vector<u64> found(count(lo, hi));
  u64* next = found.data();
  for_each_offset(lo, hi, [&](u64 offset) { *next++ = offset; });
  return found;
}

std::vector<u64> PrimeBlock::gap_ends(u64 lo, u64 hi, u64 min_gap) const {
  std::vector<u64> ends;
  u64 previous = 0;
  // Takes the first and the last of some primes that have no long gap between them.
  const auto pass = [&](u64 first, u64 last) {
    if (ends.empty())
      ends.push_back(first);
    else if (first - previous >= min_gap)
      ends.insert(ends.end(), {previous, first});
    previous = last;
  };
  window.check(lo, hi);
  if (min_gap < 240 || window.a + lo <= 5)  // a word holds 240 integers, and neither 2, 3 nor 5
    for_each_offset(lo, hi, [&](u64 offset) { pass(offset, offset); });
  else
    for_each_word(bytes_.get(), skew_ + lo, skew_ + hi, [&](u64 word, u64 position) {
      if (!word) return;
      pass(position + kWheel.value[__builtin_ctzll(word)] - skew_,
           position + kWheel.value[63 - __builtin_clzll(word)] - skew_);
    });
  if (!ends.empty()) ends.push_back(previous);
  return ends;
}

std::vector<u64> PrimeBlock::tuplets(u64 lo, u64 hi, const std::vector<u64>& distances) const {
  window.check(lo, hi);
  std::vector<u64> starts;
  // Most primes fail at the first distance, which is tried on whole words. A partner's word reaches
  // less than 270 integers further, so the end of the span is left out, and so are 2, 3 and 5.
  u64 paired = lo;
  if (!distances.empty() && window.a + lo > 5 && hi - lo > u128{distances[0]} + 270) {
    paired = hi - distances[0] - 270;
    struct Partner {
      u64 spoke, bytes_ahead, bit;
    };
    std::vector<Partner> partners;
    for (u64 spoke = 0; spoke < 8; ++spoke)
      if (const u64 ahead = kSpokes[spoke] + distances[0]; kWheel.bit[ahead % 30] < 8)
        partners.push_back({spoke, ahead / 30, kWheel.bit[ahead % 30]});
    for_each_word(bytes_.get(), skew_ + lo, skew_ + paired, [&](u64 word, u64 position) {
      u64 partnered = 0;
      for (const Partner& partner : partners) {
        u64 later;
        std::memcpy(&later, &bytes_[position / 30 + partner.bytes_ahead], 8);
        partnered |= (later >> partner.bit & 0x0101010101010101) << partner.spoke;
      }
      for (word &= partnered; word; word &= word - 1)
        starts.push_back(position + kWheel.value[__builtin_ctzll(word)] - skew_);
    });
  }
  for_each_offset(paired, hi, [&](u64 offset) { starts.push_back(offset); });
  for (const u64 distance : distances) {
    size_t kept = 0;
    for (const u64 start : starts) {
      if (distance >= hi - start) break;
      const u64 position = skew_ + start + distance;
      const u128 n = window.a + start + distance;
      starts[kept] = start;
      kept += n == 2 || n == 3 || n == 5 || bytes_[position / 30] >> kWheel.bit[position % 30] & 1;
    }
    starts.resize(kept);
  }
  return starts;
}

// Neighbours share all but their last four digits, so the rest is formatted only when it changes.
std::string PrimeBlock::lines(u64 lo, u64 hi) const {
  constexpr u64 kTail = 10'000, kWord = 10'000'000'000'000'000'000u;
  const size_t longest = bit_length(window.end()) * 31 / 100 + 2;
  std::string text(count(lo, hi) * longest + 40, '\0');
  char* out = text.data();
  char head[40] = {};
  size_t head_size = 0;
  u64 head_end = 0;  // the offset at which the head changes
  for_each_offset(lo, hi, [&](u64 offset) {
    if (offset >= head_end) {
      const u128 n = window.a + offset, front = n / kTail;
      head_end = offset + kTail - u64(n % kTail);
      char* end = front >= kWord ? std::to_chars(head, head + 20, u64(front / kWord)).ptr : head;
      u64 digits = u64(front % kWord);
      if (end != head) {
        for (int place = 18; place >= 0; --place, digits /= 10)
          end[place] = char('0' + digits % 10);
        end += 19;
      } else if (digits) {
        end = std::to_chars(head, head + 20, digits).ptr;
      }
      head_size = end - head;
    }
    u32 tail = u32(kTail - (head_end - offset));
    if (head_size == 0) {
      out = std::to_chars(out, out + 4, tail).ptr;
    } else {
      std::memcpy(out, head, sizeof head);
      out += head_size + 4;
      for (int place = 1; place <= 4; ++place, tail /= 10) out[-place] = char('0' + tail % 10);
    }
    *out++ = '\n';
  });
  text.resize(out - text.data());
  return text;
}

}  // namespace helfgott
