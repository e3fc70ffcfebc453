// Decimal text in, the lines of GNU factor out, with no Python object for each number.
#include <algorithm>
#include <charconv>
#include <string>

#include "arithmetic/window.hpp"
#include "python/objects.hpp"
#include "single/split.hpp"

namespace helfgott {
namespace {

// Twenty digits, a colon and a newline. A prime p takes a space and its digits, at most 2 log2(p)
// characters, so all the factors take less than 128.
constexpr size_t kLongestLine = 22 + 128;

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

void append_line(u64 n, std::string& lines) {
  u128 primes[kLimitBits];
  const int count = n < 2 ? 0 : split(n, 0, false, primes);  // exact below 2^64 with no proof
  std::sort(primes, primes + count);
  char line[kLongestLine];
  char* const last = line + kLongestLine - 1;
  char* end = std::to_chars(line, last, n).ptr;
  *end++ = ':';
  for (int i = 0; i < count; ++i) {
    *end++ = ' ';
    end = std::to_chars(end, last, u64(primes[i])).ptr;
  }
  *end++ = '\n';
  lines.append(line, end);
}

// Returns the start of the first word that is not the digits of a number below 2^64, or else `end`.
const char* append_lines(const char* word, const char* end, std::string& lines) {
  for (;;) {
    word = std::find_if_not(word, end, is_space);
    u64 n = 0;
    const auto [after, error] = std::from_chars(word, end, n);
    if (error != std::errc() || (after != end && !is_space(*after))) return word;
    append_line(n, lines);
    word = after;
  }
}

}  // namespace

void bind_factor_lines(nb::module_& module) {
  module.def("factor_lines", [](nb::bytes text, size_t start) {
    require(start <= text.size(), "the start lies past the end of the text");
    const char *const first = text.c_str(), *const end = first + text.size();
    std::string lines;
    const char* const stop = unlocked([&] { return append_lines(first + start, end, lines); });
    return nb::make_tuple(nb::bytes(lines.data(), lines.size()), stop - first);
  });
}

}  // namespace helfgott
