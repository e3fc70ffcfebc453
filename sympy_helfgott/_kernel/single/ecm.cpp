// Suyama's curves, whose orders are multiples of 12, in Montgomery's coordinates (x : z). A prime
// p of n shows once a multiple of the starting point is the identity modulo p, where z = 0.
#include "single/ecm.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "arithmetic/montgomery.hpp"

namespace helfgott {
namespace {

// The least common multiple of 1, ..., bound, lowest word first.
struct Multiplier {
  u64 words[64] = {1};  // a bound too large for this does not compile
  int size = 1;

  constexpr Multiplier(u32 bound) {
    for (u32 p = 2; p <= bound; ++p) {
      u32 divisor = 2;
      while (divisor * divisor <= p && p % divisor) ++divisor;
      if (divisor * divisor <= p) continue;
      for (u32 power = p; power <= bound; power *= p) scale(p);
    }
  }

  constexpr void scale(u32 factor) {
    u128 carry = 0;
    for (int i = 0; i < size; ++i, carry >>= 64) words[i] = u64(carry += u128(words[i]) * factor);
    if (carry) words[size++] = u64(carry);
  }
};

struct Level {
  int factor_bits;        // the size of prime that this level suits
  u32 curves;             // how many to try before the next level
  Multiplier multiplier;  // stage 1 finds a point whose order divides this
  u32 stride, strides;    // stage 2 allows one more prime, up to stride * strides
};

// Each level has the bounds that find a prime of its size in the least measured time. The optimum
// is flat. stage_two() needs strides of 30 mod 60, and a multiple of 4 of them.
constexpr Level kLevels[] = {
    {20, 1, 35, 90, 16},      {26, 1, 70, 210, 16},     {30, 2, 125, 210, 32},
    {34, 3, 200, 210, 52},    {38, 5, 300, 630, 28},    {44, 12, 600, 630, 56},
    {52, 24, 1200, 1050, 84}, {60, 0, 2800, 1890, 120},
};

// Stage 2 holds a point for each stride, and at most two for every 12 units of its length.
constexpr u32 kMaxPoints = [] {
  u32 most = 0;
  for (const Level& level : kLevels) most = std::max(most, level.strides + level.stride / 6);
  return most;
}();

// The least prime of n has at most half its bits, so the levels stop rising there.
const Level& level_for(u128 n, u32 curve) {
  const Level* level = kLevels;
  while (level + 1 != std::end(kLevels) && curve >= level->curves &&
         2 * level->factor_bits < bit_length(n)) {
    curve -= level++->curves;
  }
  return *level;
}

template <class Ring>
struct Curve {
  using Word = typename Ring::Word;
  struct Point {
    Word x, z;  // both short
  };

  Ring ring;
  Word a24;  // (A + 2) / 4 for the curve B y^2 = x^3 + A x^2 + x

  [[gnu::always_inline]] Point twice(Point p) const {
    const Word plus = ring.square(ring.add(p.x, p.z)), minus = ring.square(ring.subtract(p.x, p.z));
    const Word four_xz = ring.subtract(plus, minus);
    return {ring.multiply(plus, minus),
            ring.multiply(four_xz, ring.add(minus, ring.multiply(a24, four_xz)))};
  }

  // p + q, but for the factors that come from p - q.
  [[gnu::always_inline]] Point unscaled_sum(Point p, Point q) const {
    const Word left = ring.multiply(ring.subtract(p.x, p.z), ring.add(q.x, q.z));
    const Word right = ring.multiply(ring.add(p.x, p.z), ring.subtract(q.x, q.z));
    return {ring.square(ring.add(left, right)), ring.square(ring.subtract(left, right))};
  }

  Point sum(Point p, Point q, Point difference) const {
    const Point s = unscaled_sum(p, q);
    return {ring.multiply(s.x, difference.z), ring.multiply(s.z, difference.x)};
  }

  // A multiple of (x : 1), by Montgomery's ladder: the two points always differ by (x : 1).
  Point stage_one(Word x, const Multiplier& multiplier) const {
    Point doubled{x, ring.one}, other = twice(doubled);
    const int bits = 64 * (multiplier.size - 1) + bit_length(multiplier.words[multiplier.size - 1]);
    bool swapped = false;
    for (int position = bits - 1; position-- > 0;) {
      const bool bit = multiplier.words[position / 64] >> position % 64 & 1;
      if (bit != swapped) std::swap(doubled, other);
      swapped = bit;
      other = unscaled_sum(doubled, other);
      other.z = ring.multiply(other.z, x);
      doubled = twice(doubled);
    }
    return doubled;  // the multiplier is even, so the last step leaves the points in order
  }

  // Rescales every x to the product of all the z, so that points compare by x alone.
  void share_denominator(Point* points, u32 count) const {
    Word before = ring.one, after = ring.one;
    for (u32 i = 0, j = count - 1; i < count; ++i, --j) {
      points[i].x = ring.multiply(points[i].x, before);
      points[j].x = ring.multiply(points[j].x, after);
      before = ring.multiply(before, points[i].z);
      after = ring.multiply(after, points[j].z);
    }
  }

  // If q has order i * stride +- j modulo p, then i * stride * q and j * q share their x there.
  // Returns the product of all such differences.
  Word stage_two(Point q, const Level& level) const {
    Point points[kMaxPoints];
    u32 babies = 0;
    // Only j = +-1 mod 6 can give a prime: walk j = 1, 5, 7, 11, ..., each 6 past the last but one.
    const Point q2 = twice(q), q3 = sum(q2, q, q), q6 = twice(q3), q5 = sum(q3, q2, q);
    Point walk[4] = {q5, q, q, q5};  // j = -5, -1, 1, 5
    for (u32 j = 1;; j += j % 6 == 1 ? 4 : 2) {
      if (j % 5 && (j % 7 || level.stride % 7)) points[babies++] = walk[2];
      if (j + 2 == level.stride / 2) break;
      const Point next = sum(walk[2], q6, walk[0]);
      walk[0] = walk[1], walk[1] = walk[2], walk[2] = walk[3], walk[3] = next;
    }
    // The walk ends on either side of stride / 2, at two points that differ by 4q.
    Point* giants = points + babies;
    giants[0] = sum(walk[3], walk[2], twice(q2));
    giants[1] = twice(giants[0]);
    for (u32 i = 2; i < level.strides; ++i)
      giants[i] = sum(giants[i - 1], giants[0], giants[i - 2]);
    share_denominator(points, babies + level.strides);

    Word products[4] = {ring.one, ring.one, ring.one, ring.one};  // four independent chains
    for (u32 i = 0; i < level.strides; i += 4) {
      for (u32 j = 0; j < babies; ++j) {
#pragma GCC unroll 4
        for (u32 k = 0; k < 4; ++k) {
          products[k] = ring.multiply(products[k], ring.subtract(giants[i + k].x, points[j].x));
        }
      }
    }
    return ring.multiply(ring.multiply(products[0], products[1]),
                         ring.multiply(products[2], products[3]));
  }
};

// The gcd of a and m, and the k < m with a k = -gcd mod m. Cofactors stay within m < 2^63.
std::pair<u64, u64> gcd_and_cofactor(u64 a, u64 m) {
  i64 k = -1, previous_k = 0;
  u64 previous = m;
  while (a) {
    previous_k = std::exchange(k, previous_k - i64(previous / a) * k);
    previous = std::exchange(a, previous % a);
  }
  return {previous, previous_k < 0 ? previous_k + m : previous_k};
}

template <class Ring>
u128 run_curve(typename Ring::Word n, u64 sigma, const Level& level) {
  using Word = typename Ring::Word;
  const Ring ring(n);
  // The curve has x = (u / v)^3 and a24 = (v / u - 1)^3 (3 u / v + 1) / 16. All its denominators
  // divide the small number w, so Euclid's algorithm runs on w and not on n.
  const u64 u = sigma * sigma - 5, v = 4 * sigma, w = 4 * u * v;
  const auto [common, k] = gcd_and_cofactor(u64(n % w), w);
  if (common != 1) return common;
  // (n k + 1) / w is 1 / w, and below n. With r = R^2 mod n, `scale` is R^2 / w, so its product
  // with a plain word c is the Montgomery form of c / w. (Such a c keeps that product below nR.)
  const Word inverse = n / w * k + Word((u128(n % w) * k + 1) / w);
  Word r = residue(ring, 256);
  for (std::size_t bytes = 1; bytes < sizeof(Word); bytes *= 2) r = ring.square(r);
  const Word scale = ring.multiply(ring.multiply(inverse, r), r);
  const auto over_w = [&](u64 c) { return ring.multiply(scale, c); };
  const auto cube = [&](Word c) { return ring.multiply(ring.square(c), c); };
  const Word slope = ring.subtract(over_w(4 * v * v), ring.one);
  const Word a24 =
      ring.multiply(ring.multiply(cube(slope), over_w(u * (3 * u + v))), over_w(u * sigma * 4));
  const Curve<Ring> curve{ring, a24};

  const auto point = curve.stage_one(cube(over_w(4 * u * u)), level.multiplier);
  const Word divisor = gcd_with_odd(point.z, n);
  return divisor != 1 ? divisor : gcd_with_odd(curve.stage_two(point, level), n);
}

}  // namespace

u128 try_curve(u128 n, u32 curve) {
  const Level& level = level_for(n, curve);
  const u64 sigma = 6 + curve % 30000;  // keeps 4 u^2 within a word
  return n >> 64 ? run_curve<TwoWords>(n, sigma, level) : run_curve<OneWord>(u64(n), sigma, level);
}

}  // namespace helfgott
