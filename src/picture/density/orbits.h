#pragma once

#include <complex>
#include <functional>
#include <span>
#include <vector>

#include "core/base/size.h"
#include "core/base/task.h"
#include "iterate/fractal/formula.h"

namespace plunge {

// A rectangle of the plane, and its pixels. A point z lies (x.re z.re + x.im z.im + x0) pixels right of the middle,
// and likewise with y below it.
struct Window {
  std::complex<double> x, y;
  double x0 = 0, y0 = 0;
  double half_width = 0, half_height = 0;

  double pixel_size() const { return 1 / std::sqrt(std::norm(x)); }
  void hash_into(Hasher& hasher) const {
    hasher.add(x.real(), x.imag(), y.real(), y.imag(), x0, y0, half_width, half_height);
  }
};

// How the orbit z1 = c, z2, z3 ... ends.
struct OrbitEnd {
  uint32_t orbit = 0;  // Its place among the parameters given.
  bool escaped = false;
  int64_t last = 0;          // The step at which it escaped, closed a cycle, or met the dwell.
  int64_t period = 0;        // Of the cycle, if it closed one.
  std::complex<double> z{};  // At the last step.
  double hits = 0;           // How many of z2 to the last lie in the window.
};

// The `length` points that follow z.
struct OrbitPiece {
  std::complex<double> z, c;
  int64_t length = 0;
};

// A point of a piece that fell on a pixel, packed into a double's whole numbers.
struct Hit {
  static constexpr int kSideBits = 20;
  static constexpr size_t kMostPieces = size_t{1} << (53 - 2 * kSideBits);

  explicit Hit(double packed) : bits(static_cast<int64_t>(packed)) {}
  uint32_t x() const { return bits & ((1 << kSideBits) - 1); }
  uint32_t y() const { return bits >> kSideBits & ((1 << kSideBits) - 1); }
  size_t piece() const { return bits >> 2 * kSideBits; }

  int64_t bits;
};
using HitSink = std::function<void(std::span<const double> hits)>;

// Iterates on the vector unit. An orbit's results do not depend on the others that it is given with.
struct OrbitTracer {
  Formula formula;
  Window window;

  // How each parameter's orbit ends, roughly in the order of their last steps.
  void follow(std::span<const std::complex<double>> parameters, int64_t dwell, std::vector<OrbitEnd>& ends,
              const Task& task) const;
  // Hands over the pieces' hits, in no fixed order. It is quickest if neighbouring pieces are of like lengths.
  void trace(std::span<const OrbitPiece> pieces, const HitSink& sink, const Task& task) const;
};

}  // namespace plunge
