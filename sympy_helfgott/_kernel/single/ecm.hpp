// Lenstra's elliptic curve method, on any modulus of modulus.hpp.
//
// Suyama's curves, whose orders are multiples of 12, in Montgomery's coordinates (x : z). A prime
// p of n shows once a multiple of the starting point is the identity modulo p, where z = 0.
#pragma once

#include <memory>
#include <utility>

#include "single/levels.hpp"
#include "single/modulus.hpp"

namespace helfgott {

template <class Ring>
struct Curve {
  using Word = typename Ring::Word;
  struct Point {
    Word x, z;  // both short
  };

  const Ring& ring;
  Word a24;  // (A + 2) / 4 for the curve B y^2 = x^3 + A x^2 + x

  Point twice(const Point& p) const {
    const Word plus = ring.square(ring.add(p.x, p.z)), minus = ring.square(ring.subtract(p.x, p.z));
    const Word four_xz = ring.subtract(plus, minus);
    return {ring.multiply(plus, minus),
            ring.multiply(four_xz, ring.add(minus, ring.multiply(a24, four_xz)))};
  }

  Point sum(const Point& p, const Point& q, const Point& difference) const {
    const Word left = ring.multiply(ring.subtract(p.x, p.z), ring.add(q.x, q.z));
    const Word right = ring.multiply(ring.add(p.x, p.z), ring.subtract(q.x, q.z));
    const Word x = ring.square(ring.add(left, right)), z = ring.square(ring.subtract(left, right));
    return {ring.multiply(x, difference.z), ring.multiply(z, difference.x)};
  }

  // A multiple of (x : 1), by Montgomery's ladder: the two points always differ by (x : 1). A step
  // is twice() and sum() together, in an order where no product waits for the one before it.
  Point stage_one(const Word& x, const std::vector<u64>& multiplier) const {
    Point points[2] = {{x, ring.one}, twice({x, ring.one})};
    const int bits = 64 * int(multiplier.size() - 1) + bit_length(multiplier.back());
    for (int position = bits - 1; position-- > 0;) {
      const bool bit = multiplier[position / 64] >> position % 64 & 1;
      Point &p = points[bit], &q = points[!bit];
      const Word p_plus = ring.add(p.x, p.z), p_minus = ring.subtract(p.x, p.z);
      const Word q_plus = ring.add(q.x, q.z), q_minus = ring.subtract(q.x, q.z);
      const Word plus = ring.hot_square(p_plus), minus = ring.hot_square(p_minus);
      const Word left = ring.hot_multiply(p_minus, q_plus),
                 right = ring.hot_multiply(p_plus, q_minus);
      const Word four_xz = ring.subtract(plus, minus), gap = ring.subtract(left, right);
      const Word scaled = ring.hot_multiply(a24, four_xz), z = ring.hot_square(gap);
      q.x = ring.hot_square(ring.add(left, right));
      p.x = ring.hot_multiply(plus, minus);
      p.z = ring.hot_multiply(four_xz, ring.add(minus, scaled));
      q.z = ring.hot_multiply(z, x);
    }
    return points[0];
  }

  // Rescales every x to the product of all the z, so that points compare by x alone.
  void share_denominator(Point* points, size_t count) const {
    Word before = ring.one, after = ring.one;
    for (size_t i = 0, j = count - 1; i < count; ++i, --j) {
      points[i].x = ring.multiply(points[i].x, before);
      points[j].x = ring.multiply(points[j].x, after);
      before = ring.multiply(before, points[i].z);
      after = ring.multiply(after, points[j].z);
    }
  }

  // If q has order i * stride +- j modulo p, then i * stride * q and j * q share their x there.
  // Returns the product of all such differences.
  Word stage_two(const Point& q, const Level& level, const LevelTables& tables) const {
    const size_t babies = tables.babies.size();
    const std::unique_ptr<Point[]> points(new Point[babies + level.strides]);
    // Only j = +-1 mod 6 can give a prime: walk j = 1, 5, 7, 11, ..., each 6 past the last but one.
    const Point q2 = twice(q), q3 = sum(q2, q, q), q6 = twice(q3), q5 = sum(q3, q2, q);
    Point walk[4] = {q, q5, q5, q};  // a ring of four, with j = 1, 5, -5, -1
    u32 at = 0;
    for (u32 j = 1, kept = 0;; j += j % 6 == 1 ? 4 : 2, at = (at + 1) % 4) {
      if (kept < babies && j == tables.babies[kept]) points[kept++] = walk[at];
      if (j + 2 == level.stride / 2) break;
      walk[at ^ 2] = sum(walk[at], q6, walk[at ^ 2]);
    }
    // The walk ends on either side of stride / 2, at two points that differ by 4q.
    Point* const giants = &points[babies];
    giants[0] = sum(walk[(at + 1) % 4], walk[at], twice(q2));
    giants[1] = twice(giants[0]);
    for (u32 i = 2; i < level.strides; ++i)
      giants[i] = sum(giants[i - 1], giants[0], giants[i - 2]);
    share_denominator(points.get(), babies + level.strides);
    // Lanes add faster than they subtract. A short value's negative is at most 2n, which will do.
    for (size_t i = 0; i < babies; ++i) points[i].x = ring.subtract(Word{}, points[i].x);

    Word products[4] = {ring.one, ring.one, ring.one, ring.one};  // four independent chains
    for (size_t i = 0; i < tables.pairs.size(); i += 4) {
#pragma GCC unroll 4
      for (size_t k = 0; k < 4; ++k) {
        const auto [giant, baby] = tables.pairs[i + k];
        products[k] = ring.hot_multiply(products[k], ring.add(giants[giant].x, points[baby].x));
      }
    }
    return ring.multiply(ring.multiply(products[0], products[1]),
                         ring.multiply(products[2], products[3]));
  }
};

// The gcd of a and m, and the k < m with a k = -gcd mod m. Cofactors stay within m < 2^63.
inline std::pair<u64, u64> gcd_and_cofactor(u64 a, u64 m) {
  i64 k = -1, previous_k = 0;
  u64 previous = m;
  while (a) {
    previous_k = std::exchange(k, previous_k - i64(previous / a) * k);
    previous = std::exchange(a, previous % a);
  }
  return {previous, previous_k < 0 ? previous_k + m : previous_k};
}

// Tries the curves of this number and the next ones, one in each lane. Returns a divisor of n: 1 if
// they find no prime factor, n if they find all of them at once.
template <class Modulus>
typename Modulus::Number try_curves(const Modulus& ring, u32 first, const Level& level) {
  using Word = typename Modulus::Word;
  using Number = typename Modulus::Number;
  const Number& n = ring.number;
  // A curve has x = (u / v)^3 and a24 = (v / u - 1)^3 (3 u / v + 1) / 16. All its denominators
  // divide the small number w, so Euclid's algorithm runs on w and not on n.
  u64 u[Modulus::kLanes], v[Modulus::kLanes];
  Number inverses[Modulus::kLanes];
#pragma GCC unroll 1
  for (int lane = 0; lane < Modulus::kLanes; ++lane) {
    const u64 sigma = 6 + (first + lane) % 30000;  // keeps 4 u^2 within a word
    u[lane] = sigma * sigma - 5, v[lane] = 4 * sigma;
    const u64 w = 4 * u[lane] * v[lane], rest = u64(n % w);
    const auto [common, k] = gcd_and_cofactor(rest, w);
    if (common != 1) return common;
    inverses[lane] = n / w * k + u64((u128(rest) * k + 1) / w);  // (n k + 1) / w, below n
  }
  // `scale` is R^2 / w, so its product with a plain word c is the Montgomery form of c / w. (Such a
  // c keeps that product below nR.)
  const Word r = ring.r_squared();
  const Word scale =
      ring.multiply(ring.multiply(ring.each([&](int i) { return inverses[i]; }), r), r);
  const auto over_w = [&](u64 (*c)(u64 u, u64 v)) {
    return ring.multiply(scale, ring.each([&](int i) { return c(u[i], v[i]); }));
  };
  const auto cube = [&](const Word& c) { return ring.multiply(ring.square(c), c); };
  const Word slope = ring.subtract(over_w([](u64, u64 v) { return 4 * v * v; }), ring.one);
  const Word quarter = over_w([](u64 u, u64 v) { return u * v; });
  const Word rest = over_w([](u64 u, u64 v) { return u * (3 * u + v); });
  const Curve<Modulus> curve{ring, ring.multiply(ring.multiply(cube(slope), rest), quarter)};

  const LevelTables& tables = tables_of(level);
  const auto point =
      curve.stage_one(cube(over_w([](u64 u, u64) { return 4 * u * u; })), tables.multiplier);
  const Number divisor = ring.divisor(point.z);
  return divisor != 1 ? divisor : ring.divisor(curve.stage_two(point, level, tables));
}

}  // namespace helfgott
