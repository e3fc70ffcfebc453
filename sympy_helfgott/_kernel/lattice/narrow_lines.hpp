// Finds the runs of an arc in lanes of 32 bits, twice as many lines at a time as doubles allow. The
// names and the numbered formulas are those of the argument at the top of lattice.cpp.
//
// Each line is anchored at its point with 0 < u < R, so the arc holds its steps i from 0 to U / R,
// or one less. Integers say which. With x = t - lowest, below the arc's `reach`, floats give
//     the outer root, squared:  s0 + x (s1 + x s2),      the vertex:  v0 + x / 2PR - u / R.
// s0 and s1 come from the padded terms of (2), within the roundings that are allowed there.
//
// Rounding. Let r = 2^-24 be one rounding of a float, and let Z be the sum of the sizes of the
// terms of the square, the thickness, and the square of the sum of the sizes of the terms of the
// vertex. An arc is taken only if reach < 2^24 and Z < 2^40. Then x and u are exact, and all steps
// are below 2^22 in size. Either square errs by under 8rZ, and is widened by 32rZ. What is left of
// that moves each root away from the hits by over 11r sqrt(Z), or to 0. Taking the root, finding
// the vertex and adding them err by under 9r sqrt(Z). Rounding keeps order, so two runs never
// overlap.
//
// Exactness. By the same bounds, these floats add under 64rZ PR to the blur. An arc is taken only
// if that and the blur of the doubles are both at most 2^30, and H is at most 2^31.
#pragma once

#include "arithmetic/narrow_lanes.hpp"
#include "lattice/arcs.hpp"
#include "lattice/runs.hpp"

namespace helfgott {

template <int kW>
class NarrowLines {
  using Batch = Arcs<kW>;
  static constexpr double kStep = 2 * Batch::kLineStep;  // of t
  static constexpr float kFloatRounder = 0x1.8p23f;      // as kRounder, for values below 2^22
  static constexpr size_t kMost = RunWalker<Halves, false>::kMost, kArcs = Batch::kMost;

  // One line in each lane, before and after (2) is solved on it.
  struct Anchors {
    Floats x;
    Halves u, k;
  };
  struct Solved {
    Floats outer, inner, vertex, right;  // in steps from the anchor; `right` is the arc's last
    Halves offset, d;                    // of the anchor
    u32 PR;
  };

 public:
  NarrowLines(const Window& window, const NarrowSink& sink)
      : a_(u32(window.a)), fits_(window.width <= u64{1} << 31), walker_(window.width, sink) {}

  // Walks those arcs of a batch that it can. Returns a bit for each of the others that has lines.
  u64 walk(const Batch& arcs) {
    u64 refused = 0;
    for (size_t i = 0; i < arcs.count; i += kLanes) refused |= u64{prepare(arcs, i)} << i;
    if (fits_) {
      for (size_t arc = 0; arc < arcs.count; ++arc) anchor(arcs, arc);
      solve(arcs);
    }
    return refused & ((u64{1} << arcs.count) - 1);
  }

  // Returns the number of lines and points that it visited.
  u64 finish() { return 2 * kLanes * rounds_walked_ + walker_.finish(); }

 private:
  unsigned prepare(const Batch& arcs, size_t i) {
    const Reals lowest = load(arcs.lowest + i), range = load(arcs.highest + i) - lowest;
    const unsigned used = below(Reals{}, range);
    if (!fits_) return used;
    const Reals rounds = floor(greater(range, spread(-1)) * (1 / kStep) + 0x1p-20) + 1;
    const Reals reach = rounds * kStep;

    const Reals s2 = load(arcs.square[2] + i), half_way = load(arcs.square[1] + i) + lowest * s2;
    const Reals s0 = load(arcs.square[0] + i) + lowest * half_way, s1 = half_way + lowest * s2;
    const Reals inverse_bend = load(arcs.inverse_bend + i), thickness = load(arcs.thickness + i);
    // Less a half, since the rounder takes the nearest integer and the floor is wanted.
    const Reals v0 = (load(arcs.d0 + i) + lowest) * inverse_bend - 0.5;
    const Reals U = load(arcs.U + i), inverse_R = load(arcs.inverse_R + i);
    const Reals far_step = magnitude(v0) + reach * inverse_bend + 1 + U * inverse_R;
    const Reals Z =
        magnitude(s0) + reach * (magnitude(s1) + reach * s2) + thickness + far_step * far_step;

    const Reals P = load(arcs.P + i), R = load(arcs.R + i), padding = 0x1p-19 * Z;
    const Reals excess = greater(greater(0x1p-24 * reach, 0x1p-30 * load(arcs.blur + i)),
                                 Z * greater(0x1p-48 * P * R, spread(0x1p-40)));
    const unsigned taken = below(excess, spread(1));
    store_halves(rounds_ + i, excess < 1 ? rounds : Reals{});
    store_floats(s0_ + i, s0 + padding), store_floats(s1_ + i, s1), store_floats(s2_ + i, s2);
    store_floats(thickness_ + i, thickness + 2 * padding), store_floats(v0_ + i, v0);
    store_floats(inverse_bend_ + i, inverse_bend), store_floats(inverse_R_ + i, inverse_R);
    store_halves(P_ + i, P), store_halves(R_ + i, R);

    // U, u_step and R are even, so the 1 keeps these floors clear of rounding.
    const Reals span = floor((U + 1) * inverse_R);
    store_halves(span_ + i, span), store_halves(overhang_ + i, U - span * R);
    const Reals u_step = 2 * load(arcs.u_step + i), turns = floor((u_step + 1) * inverse_R);
    store_halves(u_step_ + i, u_step - turns * R);
    store_halves(k_step_ + i, 2 * load(arcs.w_step + i) + turns * P);
    return used & ~taken;
  }

  // The steps from here on are short loops, so that the processor overlaps their long chains.
  void anchor(const Batch& arcs, size_t arc) {
    const auto both = [](Reals x, Reals y) {
      return low_halves(Words(x + kRounder), Words(y + kRounder));
    };
    const Lines& first = arcs.first[arc];
    const Reals x = first.t - arcs.lowest[arc], u = first.u + arcs.u_step[arc];
    // u is odd, so these floors are clear of rounding too.
    const Reals inverse_R = spread(arcs.inverse_R[arc]);
    const Halves turns = both(floor(first.u * inverse_R), floor(u * inverse_R));
    anchors_[arc] = {
        to_floats(both(x, x + Batch::kLineStep)), both(first.u, u) - turns * R_[arc],
        both(first.w, first.w + arcs.w_step[arc]) + turns * P_[arc] + u32(arcs.k0[arc])};
  }

  __attribute__((noinline)) void solve(const Batch& arcs) {
    Solved* next = solved_;
    for (size_t arc = 0; arc < arcs.count; ++arc) {
      auto [x, u, k] = anchors_[arc];
      const u32 m0 = u32(arcs.m0[arc]), P = P_[arc], R = R_[arc];
      rounds_walked_ += rounds_[arc];
      for (u32 round = rounds_[arc]; round > 0; --round) {
        const Floats square = s0_[arc] + x * (s1_[arc] + x * s2_[arc]);
        const Halves m = m0 + u;
        *next = {square_root(greater(square, Floats{})),
                 square_root(greater(square - thickness_[arc], Floats{})),
                 v0_[arc] + x * inverse_bend_[arc] - to_floats(u) * inverse_R_[arc],
                 to_floats(span_[arc] + above(u, Halves{} + overhang_[arc])),
                 m * k - a_,
                 R * k - P * m,
                 P * R};
        if (__builtin_expect(++next == std::end(solved_), 0)) cross(next), next = solved_;
        x += float(kStep), u += u_step_[arc];
        const Halves turn = above(u, Halves{} + R);
        u -= R & turn, k += k_step_[arc] + (P & turn);
      }
    }
    cross(next);
  }

  __attribute__((noinline)) void cross(const Solved* end) {
    Halves lengths[kMost], lasts[kMost];
    u32 crossed[kMost];  // the sides that hold any run
    size_t count = 0, side = 0;
    for (const Solved* at = solved_; at != end; ++at) {
      const Floats right = at->right, vertex = at->vertex, outer = at->outer, inner = at->inner;
      const auto note = [&](Floats from, Floats to) {
        const Halves last = Halves(lesser(to, right) + kFloatRounder);
        const Halves length = last - Halves(greater(from, Floats{} - 1) + kFloatRounder);
        lengths[side] = length, lasts[side] = last, crossed[count] = u32(side++);
        count += negative(-length) != 0;
      };
      note(vertex - outer, vertex - inner), note(vertex + inner, vertex + outer);
    }
    walker_.add(count, [&](size_t i) {
      const size_t which = crossed[i];
      const Solved& lines = solved_[which / 2];
      const Halves last = lasts[which] - Halves(Floats{} + kFloatRounder), PR = Halves{} + lines.PR;
      const Halves fall = PR * last, mean = lines.d - fall;
      return Runs<Halves, false>{lengths[which], lines.offset + mean * last, fall - mean - PR,
                                 PR + PR};
    });
  }

  const u32 a_;
  const bool fits_;
  RunWalker<Halves, false> walker_;
  u64 rounds_walked_ = 0;
  float s0_[kArcs], s1_[kArcs], s2_[kArcs], thickness_[kArcs];
  float v0_[kArcs], inverse_bend_[kArcs], inverse_R_[kArcs];
  u32 rounds_[kArcs];                  // none if the arc is refused
  u32 span_[kArcs], overhang_[kArcs];  // U / R and U mod R
  u32 u_step_[kArcs], k_step_[kArcs];  // to a point of the lane's next line, with 0 <= u_step < R
  u32 P_[kArcs], R_[kArcs];
  Anchors anchors_[kArcs];
  Solved solved_[kMost / 2];
};

}  // namespace helfgott
