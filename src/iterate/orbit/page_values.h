#pragma once

#include <complex>
#include <map>
#include <vector>

#include "core/numeric/floatexp.h"

namespace plunge {

// The values of one page of an orbit. The first is also the last of the page before.
struct PageValues {
  // A value with a part that a double cannot hold, or only just.
  struct Tiny {
    int64_t offset = 0;
    ComplexExp z{};
  };

  std::vector<std::complex<double>> z{};
  std::vector<Tiny> tiny{};                                // By rising offset.
  std::map<int64_t, std::vector<FloatExp>> exact_folds{};  // By the offset of a step that needs them (exact_folds.h).

  // `source` is an OrbitIterator, or has its z() and to_floatexp().
  template <class Source>
  void append(const Source& source) {
    const std::complex<double> value = source.z();
    if (may_be_tiny(value)) note_tiny(source.to_floatexp());
    z.push_back(value);
  }
  int64_t steps() const { return std::ssize(z) - 1; }
  void shorten(int64_t steps);
  ComplexExp exact(int64_t offset) const;
  bool is_tiny(int64_t offset) const { return may_be_tiny(z[offset]) && find_tiny(offset) != nullptr; }
  const FloatExp* exact_folds_at(int64_t offset) const {
    const auto found = exact_folds.find(offset);
    return found != exact_folds.end() ? found->second.data() : nullptr;
  }
  size_t bytes() const { return z.capacity() * sizeof(z[0]) + tiny.capacity() * sizeof(Tiny); }

 private:
  static constexpr double kTiny = 0x1p-600;

  static bool may_be_tiny(std::complex<double> z) { return std::min(std::abs(z.real()), std::abs(z.imag())) < kTiny; }
  void note_tiny(const ComplexExp& value);
  const Tiny* find_tiny(int64_t offset) const;
};

}  // namespace plunge
