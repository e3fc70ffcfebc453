// The Farey sequence of one order, downward. Neighbours p/q > p'/q' have pq' - p'q = 1, which is
// all that exactness asks of it, and q + q' above the order, which bounds the work.
#pragma once

#include <utility>

#include "arithmetic/integers.hpp"

namespace helfgott {

class Farey {
 public:
  // Starts at the fraction whose two mediants enclose x, for 0 < x < 2^62 / order.
  Farey(double x, u32 order) : order_(order) {
    // Euclid's algorithm on the fractional part gives the last convergent within the order, and
    // the largest step from the one before it gives its neighbour on the other side of x.
    u64 p = u64(x), q = 1, other_p = 1, other_q = 0;
    u64 dividend = u64{1} << 62, divisor = u64((x - double(p)) * 0x1p62);
    for (;;) {
      const u64 most = (order - other_q) / q;
      const u64 digit = divisor ? dividend / divisor : most + 1;
      const u64 times = digit < most ? digit : most;
      other_p += times * p, other_q += times * q;
      if (digit > most) break;
      std::swap(p, other_p), std::swap(q, other_q);
      dividend = std::exchange(divisor, dividend % divisor);
    }
    if (p * other_q - other_p * q != 1) std::swap(p, other_p), std::swap(q, other_q);
    p_ = i64(p), q_ = u32(q), next_p_ = i64(other_p), next_q_ = u32(other_q);
    if (ends_above(x)) advance();
  }

  double p() const { return double(p_); }
  double q() const { return q_; }
  double next_p() const { return double(next_p_); }
  double next_q() const { return next_q_; }

  // Whether the mediant with the next fraction is above x.
  bool ends_above(double x) const { return double(p_ + next_p_) > x * (q_ + next_q_); }

  void advance() {
    const u32 times = (order_ + q_) / next_q_;
    p_ = std::exchange(next_p_, times * next_p_ - p_);
    q_ = std::exchange(next_q_, times * next_q_ - q_);
  }

 private:
  u32 order_, q_, next_q_;
  i64 p_, next_p_;
};

}  // namespace helfgott
