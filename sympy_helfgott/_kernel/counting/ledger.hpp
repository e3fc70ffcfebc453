// Adds up spans of a sieve that were done apart, and in any order.
//
// The terms of a span need running totals from 0, such as the number of primes so far. The span
// counts from its own start instead, and notes the net weight of the terms that used each total.
// Here the spans are put in order, and each weight is multiplied by the total that came before.
// All arithmetic is modulo 2^64.
#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "arithmetic/window.hpp"

namespace helfgott {

class Ledger {
 public:
  struct Total {
    u64 gain = 0, weight = 0;
  };
  struct Span {
    u64 end;
    u64 sum = 0;
    std::vector<Total> totals = {};  // no more of them than in any earlier span
  };

  // The spans must tile [start, end).
  Ledger(u64 start, u64 end) : position_(start), start_(start), end_(end) {}

  u64 end() const { return end_; }
  void check(u64 lo, u64 hi) const {
    require(start_ <= lo && lo < hi && hi <= end_, "a span is empty or leaves its range");
  }

  void enter(u64 lo, Span span) {
    const std::lock_guard lock(mutex_);
    require(lo >= position_ && waiting_.emplace(lo, std::move(span)).second, "two spans overlap");
    while (!waiting_.empty() && waiting_.begin()->first == position_) {
      const Span& next = waiting_.begin()->second;
      before_.resize(next.totals.size());
      sum_ += next.sum;
      for (size_t i = 0; i < before_.size(); ++i) {
        sum_ += next.totals[i].weight * before_[i];
        before_[i] += next.totals[i].gain;
      }
      position_ = next.end;
      waiting_.erase(waiting_.begin());
    }
  }

  u64 sum() const {
    const std::lock_guard lock(mutex_);
    require(position_ == end_ && waiting_.empty(), "the spans of a stage do not tile its range");
    return sum_;
  }

 private:
  mutable std::mutex mutex_;
  std::map<u64, Span> waiting_;
  std::vector<u64> before_;
  u64 position_, sum_ = 0;
  const u64 start_, end_;
};

}  // namespace helfgott
