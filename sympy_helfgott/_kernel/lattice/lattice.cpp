// A divisor m of a number in [a, b), of width H, is a lattice point (m, k) between the hyperbolas
// mk = a and mk = b. The Farey fractions of an order Q near m / 4b^(1/3) cut this strip into arcs:
// each takes the part where the slope lies between its two mediants. A few lines of that slope hold
// all the points of the arc, and a quadratic equation tells where each line crosses the strip.
//
// Floats choose which points are visited. Integers alone decide which of them are hits.
//
// Notation. The wheel W is 6 if k must be coprime to 6, and otherwise 1. An arc has m = m0 + u with
// 0 < u < U, and k = k0 + w, where 6 divides m0 and U, and W divides k0. Its fraction p/q is near
// the slope 6a / (W m^2). Let P = Wp and R = 6q. A point has the offset f = mk - a, the line
// t = Pu + Rw, and d = Rk - Pm = d0 + t - 2Pu; f0 and d0 belong to (m0, k0). Expanding mk gives
//     t    =  ((Pu - d0) u + R (f - f0)) / (m0 + u),                                          (1)
//     d^2  =  (d0 + t)^2 + 4P (R f0 + m0 t) - 4PR f.                                          (2)
// What follows holds for any arcs that tile the range, and any p/q and p'/q' with pq' - p'q = 1.
// So an error in placing them can cost time, but no hit.
//
// Which lines. (1) is Pm + R (a + f) / m less a constant: it rises with f and is convex in u. So
// the t of a hit is below the value for f = H at one end of the arc, and at least the value for
// f = 0 at the point of the arc nearest to m^2 = Ra/P. In one class of the wheel u = r + 6x and
// w = s + Wz, so t = Pr + Rs + 6Wj with j = px + qz, and line j has the points with x = jq' mod q.
//
// Which points. i steps from a point of a line add Ri to m, -Pi to k, -2PRi to d, and i (d - PRi)
// to f. By (2), with f = 0 and f = H, the hits are the i whose distance from d / 2PR lies between
// two square roots. They form one run on each side, and the runs meet if the inner root is 0.
//
// Sizes. arcs.hpp checks for each arc that |t| < 2^40 and that far_d < 2^51, which bounds |d| and
// 2P (|u| + R). So t, u, w, d and their steps are integers that doubles hold exactly, as are all
// products that go into them. The check cannot fail: Q <= 2^18 and m / Q < 2^44, and the slope is
// within 1/qQ of p/q once m is moved by 3, so the terms of far_d are small multiples of Wm / Q or
// of PR < 2^46. Their sum is largest where m^3 = b = 2^120, and is below 1300 * 2^40 there.
//
// Rounding. Let e = 2^-46, which is 128 roundings.
// - A value of (1) takes under 16 roundings, and is widened by e times the size of its terms. The
//   lowest point is misplaced by under 2^-49 m, which raises (1) by under 2^-98 Pm, and e^2 Pm is
//   allowed for that.
// - A value of (2) takes under 32 roundings, and is widened by eS, where S bounds its terms and the
//   d^2 of each anchor. What is left of that moves each root away from the hits by over
//   e sqrt(S) / 3, or to 0. Placing the ends of a run errs by under e sqrt(S) / 8.
// - m is odd, so it is at least 1 from each end of the arc. Placing those errs by under 3/4.
//
// Exactness. By the same bounds, a visited point has an offset within eS / PR of the window. That
// blur is below 2^55, so the offset modulo 2^64 tells the truth. So does the offset modulo 2^32 if
// H and the blur are at most 2^31. Most arcs of such windows go to narrow_lines.hpp.
//
// Work. (1) has the derivative W (p - q slope), so an arc has O(U/Q + qH/m + 1) lines, however near
// its slope is to a small fraction. It visits only the points of the blurred strip. A unit of ln m
// has O(b^(1/3)) arcs, and O(b^(1/3) + H) lines and points.
#include "lattice/lattice.hpp"

#include <algorithm>
#include <cmath>

#include "lattice/arcs.hpp"
#include "lattice/narrow_lines.hpp"
#include "lattice/runs.hpp"

namespace helfgott {
namespace {

// Where lines cross the strip, on one side of their vertex: the steps i from the anchor with
// after < i <= last. Both have kRounder added, so their low bits hold them as integers.
struct Crossings {
  Reals after, last;
};

template <int kW, bool kDivisors>
class Walker {
  using WideRuns = Runs<Words, kDivisors>;
  static constexpr size_t kMost = RunWalker<Words, kDivisors>::kMost;

 public:
  Walker(const Window& window, const Sink& sink, const NarrowSink& narrow_sink)
      : window_(window), arcs_(window), wide_(window.width, sink), narrow_(window, narrow_sink) {}

  u64 run(u64 lo, u64 hi) {
    // A higher order gives more arcs, but straighter ones. A wide window wants a lower one, as it
    // adds lines in proportion to q. Both constants are measured, on the lattice of one class.
    const double unit = std::cbrt(double(window_.end()) / (6 * kW));
    const double fullness = double(window_.width) / (6 * kW) / unit;
    const double growth = std::pow(60 + 12 * fullness, -0.25) / (6 * unit);
    for (u64 start = lo - lo % 6, end; start < hi; start = end) {
      end = start + 6 * (std::min({start / 8, hi - start - 1, u64{1} << 48}) / 6 + 1);
      arcs_.tile(start, end, u32(growth * double(start)) + 1, [&] {
        work_ += arcs_.count;
        const u64 left = kDivisors ? (u64{1} << arcs_.count) - 1 : narrow_.walk(arcs_);
        if (left) walk_wide(left);
      });
    }
    return work_ + wide_.finish() + narrow_.finish();
  }

 private:
  // Solves (2) on the lines t of an arc, whose anchors have these u and d.
  std::pair<Crossings, Crossings> cross(size_t arc, Reals t, Reals u, Reals d) const {
    const auto& terms = arcs_.square;
    const Reals square = terms[0][arc] + t * (terms[1][arc] + t * terms[2][arc]);
    const Reals outer = square_root(greater(square, Reals{}));
    const Reals inner = square_root(greater(square - arcs_.thickness[arc], Reals{}));
    // Less a half, since kRounder takes the nearest integer and the floor is wanted.
    const Reals vertex = d * arcs_.inverse_bend[arc] - 0.5;
    const Reals left = -0.5 - u * arcs_.inverse_R[arc],
                right = left + arcs_.U[arc] * arcs_.inverse_R[arc];
    const auto within_arc = [&](Reals from, Reals to) {
      return Crossings{greater(from, left) + kRounder, lesser(to, right) + kRounder};
    };
    return {within_arc(vertex - outer, vertex - inner), within_arc(vertex + inner, vertex + outer)};
  }

  // Walks the chosen arcs modulo 2^64. Products of words are dear, so they wait until a vector is
  // known to hold a run.
  __attribute__((noinline)) void walk_wide(u64 chosen) {
    struct Start {
      Words length;
      Reals u, w, fall;
      size_t arc;
    } starts[kMost];
    size_t count = 0;
    const auto hand_over = [&] {
      wide_.add(std::exchange(count, 0), [&starts, this, a = u64(window_.a)](size_t i) {
        const auto& [length, u, w, fall, arc] = starts[i];
        const Reals R = spread(arcs_.R[arc]);
        const Words m = arcs_.m0[arc] + to_words(u), k = arcs_.k0[arc] + to_words(w);
        const Words PR = to_words(arcs_.P[arc] * R);
        const Runs<Words, false> runs = {length, m * k - a, to_words(fall) - PR, 2 * PR};
        if constexpr (kDivisors)
          return WideRuns{runs, m, to_words(R)};
        else
          return runs;
      });
    };
    u64 lines = 0;
    for (; chosen; chosen &= chosen - 1) {
      const size_t arc = __builtin_ctzll(chosen);
      Lines at = arcs_.first[arc];
      const Reals P = spread(arcs_.P[arc]), R = spread(arcs_.R[arc]);
      for (; below(at.t, spread(arcs_.highest[arc])); ++lines) {
        const Reals d = arcs_.d0[arc] + at.t - 2 * P * at.u;
        const auto note = [&](const Crossings& side) {
          const Words length = Words(side.last) - Words(side.after);
          const Reals last = side.last - kRounder;
          starts[count] = {length, at.u + R * last, at.w - P * last, 2 * P * R * last - d, arc};
          count += negative(-length) != 0;
        };
        const auto [near, far] = cross(arc, at.t, at.u, d);
        note(near), note(far);
        if (__builtin_expect(count >= kMost - 1, 0)) hand_over();
        at.t += arcs_.kLineStep, at.u += arcs_.u_step[arc], at.w += arcs_.w_step[arc];
      }
    }
    hand_over();
    work_ += kLanes * lines;
  }

  const Window window_;
  Arcs<kW> arcs_;
  RunWalker<Words, kDivisors> wide_;
  NarrowLines<kW> narrow_;
  u64 work_ = 0;
};

}  // namespace

u64 find_divisors(const Window& window, u64 lo, u64 hi, Sought search, const Sink& sink,
                  NarrowSink narrow_sink) {
  if (lo >= hi) return 0;
  require(lo > 64 && (lo >> 40 || u128(lo) * lo * lo >= window.end()),
          "the Diophantine stage starts above 64 and above the cube root");
  require(hi <= isqrt(window.end() - 1) + 1, "the Diophantine stage ends at the square root");
  require(window.width <= window.a, "the Diophantine stage needs b <= 2a");
  if (!narrow_sink)
    narrow_sink = [&](const u32* offsets, size_t count) {
      u64 widened[Hits::kMost];
      std::copy_n(offsets, count, widened);
      sink({widened, nullptr, count});
    };
  switch (search) {
    case Sought::kRoughOffsets:
      return Walker<6, false>(window, sink, narrow_sink).run(lo, hi);
    case Sought::kOffsets:
      return Walker<1, false>(window, sink, narrow_sink).run(lo, hi);
    case Sought::kDivisors:
      return Walker<1, true>(window, sink, narrow_sink).run(lo, hi);
  }
  return 0;
}

}  // namespace helfgott
