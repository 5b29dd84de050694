#pragma once

#include <numbers>
#include <optional>
#include <vector>

#include "core/base/task.h"
#include "core/numeric/decimal.h"
#include "iterate/orbit/nucleus.h"

// Nuclei of z^2 + c. Unlike find_minibrot(), these take a period that is known, or list many at once.
namespace plunge::compose {

inline ComplexExp scaled_by(std::complex<double> z, FloatExp unit) { return ComplexExp{z.real(), z.imag()} * unit; }
inline double degrees_of(const ComplexExp& z) { return std::arg(z.over(abs(z))) * 180 / std::numbers::pi; }
// In octaves below a radius of 1.
inline double depth_of(FloatExp radius) { return -radius.log2(); }

// The heart of a minibrot, where the orbit of zero returns to zero after `period` steps.
struct Nucleus {
  Point center{};  // To ten digits past its size.
  int64_t period = 0;
  ComplexExp by_c{}, by_z{};  // The derivatives of that return by c, and by the first value of z.

  // The minibrot is the whole set times this, about the centre.
  ComplexExp size() const { return ComplexExp{1, 0} / (by_c * by_z); }
};

// The nucleus whose centre, period and rough size are known.
Nucleus nucleus_at(const Point& center, int64_t period, FloatExp size, const Task& task);

// Newton's method from origin + offset. Nothing if it strays past `range`, or ends on a lower period or a bulb.
std::optional<Nucleus> locate(const Point& origin, const ComplexExp& offset, int64_t period, FloatExp range,
                              const Task& task);

// A minibrot's or a bulb's nucleus, known only roughly.
struct Node {
  std::complex<double> at{};  // From some centre, in some radius.
  int64_t period = 0;
};

struct NodeSearch {
  Point center{};
  FloatExp radius = 1;
  int starts = 0;  // Each costs a few orbits. Nodes that lie closer together than the starts do are mostly missed.
  int64_t least_period = 1, period_step = 1, longest_period = 0;
  // An orbit is given up once it is farther than this from zero at one of those periods.
  std::optional<FloatExp> farthest{};
};

// The most prominent nuclei in a disc, by rising period.
std::vector<Node> find_nodes(const NodeSearch& search, const Task& task);

}  // namespace plunge::compose
