// A divisor m of a number in [a, a + H) is a lattice point (m, k) between the hyperbolas mk = a and
// mk = a + H. Over a short arc these points lie in a thin strip along the tangent. A convergent p/q
// of its slope gives a direction that nearly follows the strip, so a few parallel lines hold all
// its points. Vector lanes walk those lines, with two additions a step.
//
// Floats choose which points are visited. Integers alone decide which of them are hits.
//
// Which lines. An arc has m = m0 + u with |u| <= U = 6X. Let sigma = a / m0^2, and let y be the
// height of k above the tangent at m0. As a/m - a/m0 + sigma u = sigma u^2 / m, a hit has
//     sigma u^2 / (m0 + U)  <=  y  <=  (sigma U^2 + H) / (m0 - U)  =  Y.                      (1)
// In one class of the wheel u = r + 6x and k = k0 + s + W z, where W is 6 or 1. Then
// y / W = y0 + z + alpha x, with alpha = 6 sigma / W and y0 fixed by the class. The line through a
// point has the integer index t = qz + px, and with delta = q alpha - p,
//     t + q y0 - delta r / 6  =  q y / W - delta u / 6.                                       (2)
// By (1) the right side is at most qY/W + |delta| X. It is at least -|delta| X, and at least
// -delta^2 / 4c, the vertex of the parabola with c = 36 q sigma / (W (m0 + U)). This holds for any
// p and q, so a continued fraction run on floats costs at worst some time.
//
// Rounding. alpha comes from six roundings, so it is off by at most 2^-50 alpha. Hence delta is off
// by 2^-49 q (alpha + 1), and y0 by 2^-49 (alpha + 2), which together move (2) by at most
// 2^-49 q (alpha + 2) (X + 2). Each bound on (2) takes under sixteen more roundings of a value no
// larger than the upper one, or q. The padding is 2^-46 times both sizes: four times the need.
//
// Exactness. U < 8 m / b^(1/3) + 6 with b^(1/3) <= m <= 2^60, so q <= 2X < 2^23 and
// alpha X < 2^45. Further |x2|, |z2| and p are at most q, |t| <= qY/W + X + q, and q^2 Y <= 2^44 W
// unless q = 1. So every product that goes into x and z is an integer below 2^51, exact in a
// double. (A rejected convergent may be inexact, and is never used.)
//
// Work. An arc has at most qY/W + 2 |delta| X + q + 1 lines of 2X/q + 1 points, so only a large
// delta can make it long. Rounding may put a digit off by one, but the next digit is then 1 or the
// error is nil, so it never ends the continued fraction. That ends where the next q is too large,
// and then |delta| X is below 1/2 or sqrt(Y/W); or where the next q saves no time, and then
// |delta| X is at most a small multiple of qY/W + 1. So an arc visits O(X (Y/W + 1)) points.
//
// A line ends at x < 3X, so an arc that begins at `start` visits only start < m < start + 4U. With
// U <= max(6, start / 16), that is the range which lattice.hpp promises.
//
// The offset mk - a is computed modulo 2^64, which is the truth while it stays below 2^63 in size.
// `reach` bounds it over all visited points. Past 2^62, which takes a window above 10^25, hits are
// checked by division. One that passes did not wrap: m is odd, so its true cofactor equals k modulo
// 2^64, and is far closer to k than that.
#include "lattice/lattice.hpp"

#include <algorithm>
#include <cmath>

#include "arithmetic/simd.hpp"

namespace helfgott {
namespace {

constexpr double kPadding = 0x1p-46;

// Tuned by measurement. An arc has U = kArc * m / b^(1/3): longer arcs
// share the cost of a continued fraction, shorter ones bend less. Starting a line takes as long
// as kLineCost steps along it.
constexpr double kRoughArc = 6, kFullArc = 5, kLineCost = 8;
static_assert(kRoughArc <= 8 && kFullArc <= 8, "the argument for exactness needs short arcs");

// kLanes consecutive arcs, one in each lane.
struct Arcs {
  Words m0, k0;
  Reals half;         // X
  Reals alpha, lead;  // y0 = (s / W - lead) + alpha r / 6
  Reals whole;        // floor(alpha); p and z2 are for the rest of alpha
  Reals q, p, delta;
  Reals x2, z2;       // a step from one line to the next: q z2 + p x2 = 1
  Reals under, over;  // the padded bounds on (2)
  Reals reach, steps, inverse_q;
};

template <bool kRough, bool kWantsDivisors>
class Walker {
  static constexpr int kW = kRough ? 6 : 1;
  static constexpr int kClasses = kRough ? 4 : 2;

 public:
  Walker(const Window& window, const Sink& sink) : window_(window), sink_(sink) {}

  u64 run(u64 lo, u64 hi) {
    const double growth = (kRough ? kRoughArc : kFullArc) / std::cbrt(double(window_.end()));
    const double sixth = std::min(growth, 1.0 / 16) / 6;
    for (u64 start = lo - lo % 6; start < hi;) {
      const u64 half = std::clamp<u64>(u64(double(start) * sixth), 1, (hi - start) / 12 + 1);
      const Arcs arcs = lay_out(start, half);
      for (int arc = 0; arc < kLanes && start < hi; ++arc, start += 12 * half) {
        if (arcs.reach[arc] < 0x1p62) {
          walk<kWantsDivisors>(arcs, arc);
        } else {
          flush();
          may_wrap_ = true;
          walk<true>(arcs, arc);
          flush();
          may_wrap_ = false;
        }
      }
    }
    flush();
    return visited_;
  }

 private:
  Arcs lay_out(u64 start, u64 half) const {
    Arcs arcs;
    arcs.m0 = start + 6 * half * (2 * lane_numbers() + 1);
    const Reals m0 = to_nearest_reals(arcs.m0), inverse = 1 / m0;
    // a / W = turns * m0 + rest, by long division in two digits. Each is below 2^49 and is off by
    // less than 1, so each remainder is below m0 in size, and exact in wrapping arithmetic.
    const Words high = to_words(0x1p-32 / kW * a_ * inverse);
    const Reals top = to_nearest_reals(u64(share_ >> 32) - high * arcs.m0);
    const Words turns = (high << 32) + to_words((top * 0x1p32 + double(u32(share_))) * inverse);
    arcs.k0 = kW * turns;
    arcs.lead = (to_nearest_reals(u64(share_) - turns * arcs.m0) + share_fraction_) * inverse;

    const double X = double(half), U = 6 * X, H = double(window_.width);
    const Reals sigma = a_ / (m0 * m0);
    const Reals height = (sigma * (U * U) + H) / ((m0 - U) * kW);  // Y / W
    arcs.half = Reals{} + X;
    arcs.alpha = sigma * (6 / kW);
    arcs.whole = floor(arcs.alpha);
    approximate(arcs, X, height);

    const Reals tilt = arcs.delta < 0 ? -arcs.delta : arcs.delta;
    const Reals over = arcs.q * height + tilt * X;
    const Reals vertex = tilt * tilt * (m0 + U) * kW / (144 * arcs.q * sigma);
    const Reals padding = kPadding * (arcs.q * (arcs.alpha + 2) * (X + 2) + over);
    arcs.over = over + padding;
    arcs.under = (vertex < tilt * X ? vertex : tilt * X) + padding;
    arcs.inverse_q = 1 / arcs.q;
    arcs.steps = floor((2 * X - 0.5) * arcs.inverse_q) + 1;
    // Visited points have |u| <= 3U, so (2) bounds their y; and mk - a = my - sigma u^2.
    const Reals tallest = (arcs.over + 3 * X * tilt + 4 * padding) * arcs.inverse_q * kW;
    arcs.reach = (m0 + 3 * U) * tallest + 9 * U * U * sigma;
    return arcs;
  }

  // DiophAppr in every lane. The paper stops at a fixed Q; this stops when the next convergent
  // would take longer to walk, and keeps q <= 2X and q^2 Y <= 2^44 W.
  static void approximate(Arcs& arcs, double X, Reals height) {
    const auto time = [&](Reals q, Reals error) {  // times q, to spare a division
      return (q * height + 1.4 * X * error + kLanes / kClasses / 2.0) * (2 * X + kLineCost * q);
    };
    const Reals slope = arcs.alpha - arcs.whole;
    Reals q = Reals{} + 1, p = {}, error = slope;
    Reals last_q = {}, last_p = q, last_error = q;
    for (;;) {
      const Reals ratio = floor(last_error / (error > 0x1p-50 ? error : 0x1p-50));
      const Reals digit = ratio > 1 ? ratio : 1;
      const Reals next_q = last_q + digit * q, next_p = last_p + digit * p;
      const Reals rest = last_error - digit * error, next_error = rest < 0 ? -rest : rest;
      const SignedWords go = (next_q <= 2 * X) & (next_q * next_q * height <= 0x1p44) &
                             (time(next_q, next_error) * q <= time(q, error) * next_q);
      if (!any(go)) break;
      last_q = go ? q : last_q, last_p = go ? p : last_p, last_error = go ? error : last_error;
      q = go ? next_q : q, p = go ? next_p : p, error = go ? next_error : error;
    }
    const Reals sign = p * last_q - last_p * q;  // 1 or -1, whatever the digits were
    arcs.q = q, arcs.p = p, arcs.delta = q * slope - p;
    arcs.x2 = sign * last_q, arcs.z2 = -sign * last_p;
  }

  template <bool kDivisors>
  void walk(const Arcs& arcs, int arc) {
    Reals r, s, line;  // a lane has one class of the wheel, and one of its lines at a time
    for (int lane = 0; lane < kLanes; ++lane) {
      r[lane] = lane & 1 ? 5 : 1;
      s[lane] = !kRough ? 0 : lane & 2 ? 5 : 1;
      line[lane] = lane / kClasses;
    }
    const double q = arcs.q[arc], p = arcs.p[arc], whole = arcs.whole[arc], X = arcs.half[arc];
    const double x2 = arcs.x2[arc], z2 = arcs.z2[arc], inverse_q = arcs.inverse_q[arc];
    const Reals height = (s * (1.0 / kW) - arcs.lead[arc]) + arcs.alpha[arc] * (r * (1.0 / 6));
    const Reals lift = nearest(height);  // moved into z, to keep t small
    const Reals centre = arcs.delta[arc] * (r * (1.0 / 6)) - q * (height - lift);
    const Reals last = centre + arcs.over[arc];

    const u64 m_step = 6 * u64(i64(q)), k_step = -u64(kW * i64(whole * q + p));
    const u64 m0 = arcs.m0[arc], k0 = arcs.k0[arc], a = u64(window_.a), width = window_.width;
    const i64 steps = i64(arcs.steps[arc]);
    size_t count = count_;
    Reals t = line - floor(arcs.under[arc] - centre);
    for (i64 lines = i64(arcs.over[arc] + arcs.under[arc]); lines >= 0;
         lines -= kLanes / kClasses, t += kLanes / kClasses) {
      const Words limit = Words(t <= last) & width;  // a lane past its last line never hits
      if (!below(Words{}, limit)) break;
      visited_ += kLanes * steps;
      // The first point of line t with x >= -X. The half keeps the floor clear of rounding.
      const Reals back = floor((t * x2 + (X + 0.5)) * inverse_q);
      const Reals x = t * x2 - back * q, z = t * z2 + back * p - whole * x - lift;
      Words m = m0 + to_words(r + 6 * x);
      const Words k = k0 + to_words(s + kW * z);
      Words offset = m * k - a, change = k * m_step + (m + m_step) * k_step;
      for (i64 step = 0; step < steps; ++step) {
        const unsigned hit = below(offset, limit);
        if (kDivisors) compress(divisors_ + count, m, hit), m += m_step;
        count += compress(offsets_ + count, offset, hit);
        offset += change, change += 2 * m_step * k_step;
        if (__builtin_expect(count > Hits::kMost - kLanes, 0)) count_ = count, count = 0, flush();
      }
    }
    count_ = count;
  }

  __attribute__((noinline, cold)) void flush() {
    size_t kept = may_wrap_ ? 0 : count_;
    for (size_t i = kept; i < count_; ++i) {
      if ((window_.a + offsets_[i]) % divisors_[i] != 0) continue;
      offsets_[kept] = offsets_[i], divisors_[kept++] = divisors_[i];
    }
    if (kept) sink_({offsets_, kWantsDivisors ? divisors_ : nullptr, kept});
    count_ = 0;
  }

  const Window window_;
  const Sink& sink_;
  const double a_ = double(window_.a);
  const u128 share_ = window_.a / kW;
  const double share_fraction_ = double(window_.a % kW) / kW;
  bool may_wrap_ = false;
  size_t count_ = 0;
  u64 visited_ = 0;
  u64 offsets_[Hits::kMost], divisors_[Hits::kMost];
};

}  // namespace

u64 find_divisors(const Window& window, u64 lo, u64 hi, Search search, const Sink& sink) {
  if (lo >= hi) return 0;
  require(lo > 64 && (lo >> 40 || u128(lo) * lo * lo >= window.end()),
          "the Diophantine stage starts above 64 and above the cube root");
  require(hi <= isqrt(window.end() - 1) + 1, "the Diophantine stage ends at the square root");
  switch (search) {
    case Search::kRoughOffsets:
      return Walker<true, false>(window, sink).run(lo, hi);
    case Search::kOffsets:
      return Walker<false, false>(window, sink).run(lo, hi);
    case Search::kDivisors:
      return Walker<false, true>(window, sink).run(lo, hi);
  }
  return 0;
}

}  // namespace helfgott
