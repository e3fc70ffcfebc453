// Answers about one number at a time: from a table, from a window that Python has had sieved, or by
// a test or a search. _backends/contract/lookups.py describes it. All of it holds the GIL, and no
// reference into a table is kept across anything that can run Python code.
#include <nanobind/stl/vector.h>

#include <utility>

#include "blocks/arithmetic_functions.hpp"
#include "python/objects.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"
#include "tables/least_factors.hpp"
#include "tables/prime_table.hpp"

namespace helfgott {
namespace {

constexpr u64 kWheelPrimes[] = {2, 3, 5};

// The value of an exact int in [1, kLimit), and 0 for anything else.
u128 positive(nb::handle object) {
  if (!PyLong_CheckExact(object.ptr())) return 0;
  int overflow;
  const long long word = PyLong_AsLongLongAndOverflow(object.ptr(), &overflow);
  if (overflow <= 0) return word < 0 ? 0 : word;
  static const nb::handle limit = owned(new_int(kLimit)).release();
  return PyObject_RichCompareBool(object.ptr(), limit.ptr(), Py_LT) == 1 ? nb::cast<u128>(object)
                                                                         : 0;
}

// The latest numbers that no table held, which Python reviews now and then.
class Misses {
 public:
  explicit Misses(nb::object review) : review_(std::move(review)) {}

  void note(u128 n) {
    latest_[count_++ % kKept] = n;
    if (count_ < due_) return;
    std::vector<u128> in_order(kKept);
    std::rotate_copy(latest_, latest_ + count_ % kKept, latest_ + kKept, in_order.begin());
    const nb::object arguments = nb::make_tuple(in_order, std::exchange(count_, 0));
    const auto call = [&] { return PyObject_CallObject(review_.ptr(), arguments.ptr()); };
    due_ = std::max(kKept, nb::cast<u64>(owned(outlasting_shutdown(call))));
  }

 private:
  static constexpr u64 kKept = 48;
  const nb::object review_;
  u128 latest_[kKept];
  u64 count_ = 0, due_ = kKept;
};

template <class Window>
struct Slot : Window {
  u64 hits = 0;
};

template <class Window>
Slot<Window>& slot_at(std::vector<Slot<Window>>& slots, size_t index) {
  if (index >= slots.size()) slots.resize(index + 1);
  return slots[index];
}

template <class Window>
std::vector<u64> take_hits(std::vector<Slot<Window>>& slots) {
  std::vector<u64> hits;
  for (auto& slot : slots) hits.push_back(std::exchange(slot.hits, 0));
  return hits;
}

struct PrimeLookup {
  PrimeTable table;
  std::vector<Slot<PrimeBits>> slots;
  Misses misses;

  explicit PrimeLookup(nb::object review) : misses(std::move(review)) { table.grow(1); }

  bool test(u128 n) {
    if (table.covers(n)) return table.has(n) || n == 2 || n == 3 || n == 5;
    for (auto& slot : slots)
      if (slot.covers(n)) return slot.has(n) && ++slot.hits;
    if (!is_prime(n, false)) return false;
    misses.note(n);
    return true;
  }

  // The first prime from n >= 2 on, upward or downward, or 0 if the kernel's limit comes first.
  template <bool kUp>
  u128 first(u128 n) {
    if (n < 7) return n == 4 || n == 6 ? (kUp ? n + 1 : n - 1) : n;
    const auto search = [n](const PrimeBits& bits) {
      return !bits.covers(n) ? 0 : kUp ? bits.at_least(n) : bits.at_most(n);
    };
    if (const u128 p = search(table)) return p;
    for (auto& slot : slots)
      if (const u128 p = search(slot)) return ++slot.hits, p;
    for (n = kUp ? n | 1 : (n - 1) | 1; n < kLimit; n = kUp ? n + 2 : n - 2)
      if (is_prime(n, false)) return misses.note(n), n;
    return 0;
  }

  void hold(size_t index, u128 a, u64 width, const nb::bytes& offsets) {
    const Window window(a, width);
    PrimeBits bits{a - a % 30, u64(a % 30), u64(a % 30) + width, {}};
    bits.words.resize(bits.hi / PrimeBits::kSpan + 1);
    require(a > 5, "a window of primes lies above 5");
    for (size_t at = 0; at + 8 <= offsets.size(); at += 8) {
      u64 offset;
      std::memcpy(&offset, offsets.c_str() + at, 8);
      require(offset < window.width, "a prime lies outside its window");
      bits.words[(bits.lo + offset) / PrimeBits::kSpan] |= PrimeBits::bit_of(bits.lo + offset);
    }
    slot_at(slots, index) = {std::move(bits)};
  }
};

nb::object int_or_none(u128 n) { return n ? factor_of(n) : nb::none(); }

nb::object primes_between(PrimeLookup& self, u64 a, u64 b) {
  if (b > self.table.hi) return nb::none();
  std::vector<u64> primes;
  for (const u64 p : kWheelPrimes)
    if (a <= p && p < b) primes.push_back(p);
  for (u64 p = a; p < b && (p = u64(self.table.at_least(p))) && p < b; ++p) primes.push_back(p);
  return list_of(primes.size(), [&](size_t i) { return factor_of(primes[i]); });
}

// The factorizations of the numbers from `a` on, in tables of one size but for the last.
struct FactorWindow {
  u128 a = 0;
  u64 width = 0, table_size = 1;
  std::vector<const FactorTable*> tables;
  nb::object owner;
};

struct FactorLookup {
  LeastFactors table;
  std::vector<Slot<FactorWindow>> slots;
  Misses misses;
  const u128 limit;
  static constexpr u64 kRecent = 1024;
  u128 recent[kRecent];  // the latest numbers asked about
  u64 asked = 0;
  std::pair<u128, Factorization> remembered[256];  // misses, by a hash: programs often ask twice

  FactorLookup(nb::object review, u128 below) : misses(std::move(review)), limit(below) {}

  // Gives read(its factors), or None if the object is no number for this lookup.
  template <class Read>
  nb::object answer(nb::handle object, Read read) {
    const u128 n = positive(object);
    if (n == 0 || n >= limit) return nb::none();
    Factorization found;
    factor(n, found);
    return read(found.view());
  }

  [[gnu::noinline]] void factor(u128 n, Factorization& found) {
    recent[asked++ % kRecent] = n;
    if (n < table.end()) return table.factor(u32(n), found);
    for (auto& slot : slots) {
      if (n - slot.a >= slot.width) continue;
      ++slot.hits;
      const u32 row = u32(n - slot.a), size = u32(slot.table_size);
      return (*slot.tables[row / size])[row % size].for_each(
          [&](u128 p, u8 e) { found.add(p, e); });
    }
    if (n == 1) return;
    auto& [number, factors] = remembered[u64(n) * 0x9E3779B97F4A7C15 >> 56];
    if (number == n) return void(found = factors);
    u128 primes[kLimitBits];
    const int count = split(n, 0, false, primes);
    std::sort(primes, primes + count);
    for (int i = 0; i < count; ++i) found.add(primes[i]);
    number = n, factors = found;
    misses.note(n);
  }

  std::vector<u128> take_recent() {
    std::vector<u128> numbers;
    for (u64 i = asked - std::min(asked, kRecent); i < asked; ++i)
      numbers.push_back(recent[i % kRecent]);
    asked = 0;
    return numbers;
  }

  void hold(size_t index, u128 a, const nb::tuple& tables) {
    FactorWindow window{a, 0, 1, {}, tables};
    for (const nb::handle object : tables) {
      const FactorTable& next = nb::cast<const FactorTable&>(object);
      if (window.tables.empty()) window.table_size = next.size();
      require(window.width == window.tables.size() * window.table_size &&
                  next.size() <= window.table_size,
              "only the last table of a window may be shorter");
      window.tables.push_back(&next), window.width += next.size();
    }
    require(window.width < u64{1} << 32, "a window of factors is too wide");
    std::swap<FactorWindow>(slot_at(slots, index), window);
    slots[index].hits = 0;
  }
};

// With the exponent of the least prime changing fastest, or else ascending.
template <class Word>
nb::object divisors_of(const Factors& factors, bool ascending) {
  std::vector<Word> divisors = {1};
  divisors.reserve(divisor_count(factors));
  factors.for_each([&](u128 p, u8 exponent) {
    for (size_t i = 0, more = divisors.size() * exponent; i < more; ++i)
      divisors.push_back(divisors[i] * Word(p));
  });
  if (ascending) std::sort(divisors.begin(), divisors.end());
  return list_of(divisors.size(), [&](size_t i) { return factor_of(divisors[i]); });
}

nb::object divisors(FactorLookup& self, nb::handle n, bool ascending, u32 most) {
  return self.answer(n, [&](const Factors& factors) -> nb::object {
    if (divisor_count(factors) > most) return nb::none();
    return positive(n) >> 64 ? divisors_of<u128>(factors, ascending)
                             : divisors_of<u64>(factors, ascending);
  });
}

nb::object test(PrimeLookup& self, nb::handle object) {
  const u128 n = positive(object);
  if (n) return nb::bool_(self.test(n));
  if (!PyLong_CheckExact(object.ptr())) return nb::none();
  // Below 1 or above the limit, a number with a small factor is no prime.
  constexpr u32 kProduct = 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19 * 23;
  static const nb::handle product = owned(new_int(kProduct)).release();
  const nb::object rest = owned(PyNumber_Remainder(object.ptr(), product.ptr()));
  const auto coprime = [r = u32(PyLong_AsLong(rest.ptr()))](auto... p) {
    return ((r % p != 0) && ...);
  };
  if (coprime(2, 3, 5, 7, 11, 13, 17, 19, 23)) return nb::none();
  return nb::bool_(false);
}

nb::object next_prime(PrimeLookup& self, nb::handle object) {
  const u128 n = positive(object);
  return int_or_none(n ? self.first<true>(n + 1) : 0);
}

nb::object previous_prime(PrimeLookup& self, nb::handle object) {
  const u128 n = positive(object);
  return int_or_none(n > 2 ? self.first<false>(n - 1) : 0);
}

nb::object count(PrimeLookup& self, nb::handle object) {
  const u128 n = positive(object);
  if (n == 0 || n >= self.table.hi) return nb::none();
  return factor_of(n < 5 ? (n > 1) + (n > 2) : self.table.count(u64(n)));
}

nb::object nth(PrimeLookup& self, nb::handle object) {
  const u128 index = positive(object);
  if (index == 0 || index > self.table.size()) return nb::none();
  return factor_of(index <= 3 ? kWheelPrimes[index - 1] : self.table.nth(u64(index)));
}

nb::object factors(FactorLookup& self, nb::handle n) { return self.answer(n, dict_of); }

nb::object primes(FactorLookup& self, nb::handle n) {
  return self.answer(n, [](const Factors& found) {
    return list_of(found.count, [&](size_t i) {
      return factor_of(u128(i + 1 < found.count ? 0 : found.high) << 64 | found.primes[i]);
    });
  });
}

template <class Function>
nb::object value(FactorLookup& self, nb::handle n) {
  return self.answer(n, [](const Factors& found) {
    const auto result = Function{}(found);
    return i128(result) < 0 ? owned(PyLong_FromLong(long(result))) : factor_of(result);
  });
}

// Binds a question as a built-in function of one argument, which Python calls in half the time.
template <auto ask, class Lookup>
void question(nb::class_<Lookup>& type, const char* name) {
  static PyMethodDef definition = {name,
                                   [](PyObject* self, PyObject* n) -> PyObject* {
                                     try {
                                       return ask(*nb::inst_ptr<Lookup>(self), n).release().ptr();
                                     } catch (nb::python_error& error) {
                                       error.restore();
                                     } catch (const std::bad_alloc&) {
                                       PyErr_NoMemory();
                                     } catch (const std::exception& error) {
                                       PyErr_SetString(PyExc_RuntimeError, error.what());
                                     }
                                     return nullptr;
                                   },
                                   METH_O, nullptr};
  type.def_prop_ro(name, [](nb::pointer_and_handle<Lookup> self) {
    return owned(PyCFunction_New(&definition, self.h.ptr()));
  });
}

}  // namespace

void bind_lookup(nb::module_& module) {
  nb::class_<PrimeLookup> prime_lookup(module, "PrimeLookup");
  prime_lookup.def(nb::init<nb::object>())
      .def("between", primes_between)
      .def("table_end", [](PrimeLookup& self) { return self.table.hi; })
      .def(
          "grow", [](PrimeLookup& self, u64 end) { self.table.grow(end); }, Rounded())
      .def("hold", &PrimeLookup::hold)
      .def("take_hits", [](PrimeLookup& self) { return take_hits(self.slots); });
  question<test>(prime_lookup, "is_prime");
  question<next_prime>(prime_lookup, "next_prime");
  question<previous_prime>(prime_lookup, "previous_prime");
  question<count>(prime_lookup, "count");
  question<nth>(prime_lookup, "nth");

  nb::class_<FactorLookup> factor_lookup(module, "FactorLookup");
  factor_lookup.def(nb::init<nb::object, u128>())
      .def("divisors", divisors, nb::arg().none(), nb::arg(), nb::arg())
      .def("take_recent", &FactorLookup::take_recent)
      .def("table_end", [](FactorLookup& self) { return self.table.end(); })
      .def(
          "grow", [](FactorLookup& self, u64 end) { self.table.grow(end); }, Rounded())
      .def("hold", &FactorLookup::hold)
      .def("take_hits", [](FactorLookup& self) { return take_hits(self.slots); });
  question<factors>(factor_lookup, "factors");
  question<primes>(factor_lookup, "primes");
  for_each_function([&](const char* name, auto function) {
    question<value<decltype(function)>>(factor_lookup, name);
  });
}

}  // namespace helfgott
