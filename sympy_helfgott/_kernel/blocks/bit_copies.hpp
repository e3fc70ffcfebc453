// An array of bits that several threads set. Each bit that one sets would take a line of cache from
// the others, so each may borrow an array of its own, and these are merged at the end.
#pragma once

#include <mutex>
#include <vector>

#include "arithmetic/window.hpp"

namespace helfgott {

class BitCopies {
 public:
  BitCopies(u32* words, size_t size) : words_(words), size_(size), idle_{words} {}

  // Calls work(words) on an array that no other thread is using. There are never more arrays than
  // calls at one time.
  template <class Work>
  void lend(Work work) {
    std::unique_lock<std::mutex> guard(lock_);
    const bool fresh = idle_.empty();
    u32* const words = fresh ? copies_.emplace_back(allocate<u32>(size_)).get() : idle_.back();
    if (!fresh) idle_.pop_back();
    guard.unlock();
    if (fresh) std::fill_n(words, size_, 0);
    work(words);
    guard.lock();
    idle_.push_back(words);
  }

  // Sets in the first array what is set in any. No other call may be running.
  void merge() {
    u32* __restrict const words = words_;
    for (const auto& copy : copies_)
      for (size_t i = 0, size = size_; i < size; ++i) words[i] |= copy[i];
  }

 private:
  u32* const words_;
  const size_t size_;
  std::mutex lock_;
  std::vector<u32*> idle_;
  std::vector<std::unique_ptr<u32[]>> copies_;
};

}  // namespace helfgott
