// Pre-sieving. The smallest primes repeat with a short period, so their work is done once, and then
// stamped on each segment with a vector load for every few dozen cells.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "arithmetic/simd.hpp"

namespace helfgott {

template <class Cell>
class Patterns {
 public:
  void add(const std::vector<Cell>& period) {
    // A whole number of periods that holds a run, and one run more, so that no run wraps around.
    auto& cells = cells_.emplace_back((kRun / period.size() + 1) * period.size() + kRun);
    for (size_t at = 0; at < cells.size(); at += period.size())
      std::copy_n(period.begin(), std::min(period.size(), cells.size() - at), &cells[at]);
  }

  // Where each pattern stands at this cell, counted from 0.
  std::vector<size_t> phases(u128 cell) const {
    std::vector<size_t> phases;
    for (const auto& cells : cells_) phases.push_back(size_t(cell % (cells.size() - kRun)));
    return phases;
  }

  // Fills the target with all patterns combined, and moves the phases on. `combine` acts on whole
  // words, so it must not carry from one cell into the next.
  template <class Combine>
  void stamp(Cell* target, size_t count, std::vector<size_t>& phases, u64 neutral,
             Combine combine) const {
    for (size_t begin = 0; begin < count; begin += kRun) {
      const size_t run = std::min(kRun, count - begin);
      Register sums[kRegisters];
      for (Register& sum : sums) sum = Register{} + neutral;
      for (size_t i = 0; i < cells_.size(); ++i) {
        const Cell* const from = cells_[i].data() + phases[i];
#pragma GCC unroll 8
        for (size_t j = 0; j < kRegisters; ++j) {
          Register part;
          std::memcpy(&part, from + j * kRun / kRegisters, sizeof part);
          sums[j] = combine(sums[j], part);
        }
        const size_t period = cells_[i].size() - kRun;
        phases[i] += phases[i] + run < period ? run : run - period;
      }
      Cell last[kRun];
      Cell* const to = run == kRun ? target + begin : last;
#pragma GCC unroll 8
      for (size_t j = 0; j < kRegisters; ++j)
        std::memcpy(to + j * kRun / kRegisters, &sums[j], sizeof(Register));
      if (run < kRun) std::copy_n(last, run, target + begin);
    }
  }

 private:
  static constexpr size_t kRegisters = 8, kRun = kRegisters * sizeof(Register) / sizeof(Cell);
  std::vector<std::vector<Cell>> cells_;
};

}  // namespace helfgott
