// Cuts a stretch of the hyperbola into arcs, and finds the lines of each. The names and the
// numbered formulas are those of the argument at the top of lattice.cpp.
#pragma once

#include "arithmetic/simd.hpp"
#include "arithmetic/window.hpp"
#include "lattice/farey.hpp"

namespace helfgott {

constexpr double kPadding = 0x1p-46;

// One line in each lane, by its t and by one of its points, the anchor.
struct Lines {
  Reals t, u, w;
};

// A batch of consecutive arcs. Each array is written a vector at a time and read an arc at a time.
// Lanes past the count hold leftovers, which nothing uses.
template <int kW>
class Arcs {
 public:
  static constexpr size_t kMost = 32;
  static constexpr int kAbreast = kLanes / (kW == 6 ? 4 : 2);  // lines of one class in a vector
  static constexpr double kLineStep = 6 * kW * kAbreast;       // of t

  explicit Arcs(const Window& window) : window_(window) {}

  // Calls visit() on each batch of the arcs that tile [start, end). Both are multiples of 6.
  template <class Visit>
  void tile(u64 start, u64 end, u32 order, Visit visit) {
    Farey farey(slope(start), order);
    edge_[0] = 0;
    for (bool more = true; more; edge_[0] = edge_[count]) {
      more = place(farey, start, end);
      // Short loops, so that the processor overlaps the long chains of their rounds.
      for (size_t i = 0; i < count; i += kLanes) find_base(i, start);
      for (size_t i = 0; i < count; i += kLanes) bound_lines(i, start);
      for (size_t i = 0; i < count; ++i) first[i] = first_lines(i);
      visit();
    }
  }

  size_t count;
  Lines first[kMost];  // the lowest lines of each class
  u64 m0[kMost], k0[kMost];
  double P[kMost], R[kMost], U[kMost], d0[kMost];
  double lowest[kMost], highest[kMost];  // the lines with hits have t from one to below the other
  double u_step[kMost], w_step[kMost];   // from an anchor to that of the lane's next line
  double inverse_R[kMost], inverse_bend[kMost];  // 1 / R and 1 / 2PR
  double blur[kMost];
  double square[3][kMost], thickness[kMost];  // the padded terms of (2), over (2PR)^2

 private:
  double slope(u64 m) const { return middle_ / (double(m) * double(m)); }

  // Takes the next fractions, and ends each arc where the slope is the mediant. Returns whether
  // the stretch goes on.
  bool place(Farey& farey, u64 start, u64 end) {
    const double last_slope = slope(end), sixths = double((end - start) / 6);
    bool more = true;
    size_t taken = 0;
    for (; more && taken < kMost; ++taken, farey.advance()) {
      p_[taken] = farey.p(), q_[taken] = farey.q();
      more = farey.ends_above(last_slope);
    }
    count = taken;
    store(p_ + count, spread(more ? farey.p() : 1));
    store(q_ + count, spread(farey.q()));
    for (size_t i = 0; i < count; i += kLanes) {
      const Reals p = load(p_ + i) + load(p_ + i + 1), q = load(q_ + i) + load(q_ + i + 1);
      const Reals edge = (square_root(q / p * middle_) - double(start)) * (1.0 / 6);
      store(edge_ + i + 1, nearest(lesser(greater(edge, Reals{}), spread(sixths))));
    }
    store(edge_ + count, spread(more ? edge_[count] : sixths));
    return more;
  }

  // k0 / W is a / (W m0), by long division in two digits. Each is at most about 2^48 / W and comes
  // from at most eight roundings, so it ends up less than 1/2 + 1/3W off. Each remainder is then
  // below 2^62 in size, and exact in wrapping arithmetic.
  void find_base(size_t i, u64 start) {
    const Reals u = 6 * load(edge_ + i), P_ = kW * load(p_ + i), R_ = 6 * load(q_ + i);
    const Reals inverse = (1.0 / kW) / (double(start) + u);
    const Words m = start + to_words(u), high = to_words(0x1p-32 * a_ * inverse);
    const Reals top = to_nearest_reals(u64(window_.a >> 32) - kW * high * m);
    const Words low = to_words((top * 0x1p32 + double(u32(window_.a))) * inverse);
    const Words k = kW * ((high << 32) + low);
    store(m0 + i, m), store(k0 + i, k), store(P + i, P_), store(R + i, R_);
    store(f0_ + i, to_nearest_reals(m * k - u64(window_.a)));
    store(d0 + i, to_nearest_reals(to_words(R_) * k - to_words(P_) * m));
  }

  void bound_lines(size_t i, u64 start) {
    const Reals U_ = 6 * (load(edge_ + i + 1) - load(edge_ + i));
    const Reals m = double(start) + 6 * load(edge_ + i), inverse_m = 1 / m;
    const Reals P_ = load(P + i), R_ = load(R + i), d = load(d0 + i), f = load(f0_ + i);
    const double H = double(window_.width);

    const auto t_at = [&](Reals u, double offset) {  // (1)
      return ((P_ * u - d) * u + R_ * (offset - f)) / (m + u);
    };
    const Reals touch = lesser(greater(square_root(a_ * R_ / P_) - m, Reals{}), U_);
    const Reals tall = R_ * (magnitude(f) + H);
    const Reals terms = ((P_ * U_ + magnitude(d)) * U_ + tall) * inverse_m;
    const Reals slack = kPadding * (terms + kPadding * P_ * m);
    const Reals least = -floor(slack - t_at(touch, 0));
    const Reals most = greater(R_ * (H - f) * inverse_m, t_at(U_, H)) + slack;
    store(U + i, U_), store(lowest + i, least), store(highest + i, U_ > 0 ? most : -0x1p1000);

    // Bounds on the size of t, u and d, over the arc and its anchors.
    const Reals next_q = load(q_ + i + 1);
    const Reals far_t = greater(magnitude(least), magnitude(most)) + 3 * kLineStep;
    const Reals far_u = U_ + R_ + 1 + (magnitude(most - least) + kLineStep) * (1.0 / kW) * next_q;
    const Reals far_d = magnitude(d) + far_t + 2 * P_ * far_u;
    // The middle term is d0 in floats, which shows that it did not wrap.
    const Reals size = far_d + magnitude(R_ * a_ * inverse_m - P_ * m) + 0x1p11 * far_t;
    const unsigned used = below(Reals{}, U_);
    require((used & ~below(size, spread(0x1p51))) == 0, "an arc is too long to be exact");

    const Reals inverse = 0.5 / (P_ * R_), scale = inverse * inverse, inverse_R_ = 2 * P_ * inverse;
    const Reals S = far_d * far_d + 4 * P_ * (tall + m * far_t), padding = kPadding * S;
    store(blur + i, 2 * padding * inverse);
    store(u_step + i, 6 * kAbreast * next_q);
    store(w_step + i, kAbreast * nearest(6 * (kW - P_ * next_q) * inverse_R_));
    store(inverse_R + i, inverse_R_), store(inverse_bend + i, inverse);
    store(square[0] + i, (d * d + 4 * P_ * R_ * f + padding) * scale);
    store(square[1] + i, (2 * d + 4 * P_ * m) * scale);
    store(square[2] + i, scale);
    store(thickness + i, (4 * P_ * R_ * H + 2 * padding) * scale);
  }

  Lines first_lines(size_t i) const {
    Reals r, s, line;
    for (int lane = 0; lane < kLanes; ++lane) {
      r[lane] = lane & 1 ? -1 : 1;
      s[lane] = kW == 1 ? 0 : lane & 2 ? -1 : 1;
      line[lane] = lane / (kLanes / kAbreast) + 1;
    }
    const auto modulo_q = [&](Reals x) { return x - q_[i] * nearest(x * (6 * inverse_R[i])); };
    const Reals origin = P[i] * r + R[i] * s;
    // The half keeps the floor clear of rounding.
    const Reals j = floor((lowest[i] - 0.5 - origin) * (1.0 / (6 * kW))) + line;
    const Reals t = origin + 6 * kW * j, u = r + 6 * modulo_q(modulo_q(j) * q_[i + 1]);
    return {t, u, nearest((t - P[i] * u) * inverse_R[i])};
  }

  const Window window_;
  const double a_ = double(window_.a);
  const double middle_ = (a_ + 0.5 * double(window_.width)) * (6 / kW);  // the slope times m^2
  double p_[kMost + kLanes], q_[kMost + kLanes];  // with the fraction after the last
  double edge_[kMost + kLanes];                   // (m0 - start) / 6, with the end of the last
  double f0_[kMost];
};

}  // namespace helfgott
