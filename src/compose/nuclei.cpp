#include "compose/nuclei.h"

#include "orbit/end_finder.h"
#include "orbit/orbit_iterator.h"

namespace plunge::compose {
namespace {

// The orbit of zero in high precision, from its first step, with derivatives of 53 bits.
class NucleusOrbit {
 public:
  explicit NucleusOrbit(BigComplex c)
      : z(c.to_floatexp()), c_(std::move(c)), iterator_(formula_, c_, c_.re.bits() + kRoundingBits, {c_}) {}

  // False once it has escaped.
  bool advance(const Task& task) {
    if (steps % 1024 == 0) task.check();
    const ComplexExp slope = z * 2;
    by_z = slope * by_z;
    by_c = slope * by_c + ComplexExp{1, 0};
    iterator_.step();
    z = iterator_.to_floatexp();
    ++steps;
    return std::norm(iterator_.z()) < kEscapeRadius;
  }
  // Whether a nucleus of the present period seems to lie within `distance`.
  bool is_within(FloatExp distance) const { return norm(z) < norm(by_c) * distance * distance; }

  int64_t steps = 1;
  ComplexExp z, by_c{1, 0}, by_z{1, 0};

 private:
  static constexpr int64_t kRoundingBits = 24;

  Formula formula_;
  BigComplex c_;
  OrbitIterator iterator_;
};

BigComplex shifted(const BigComplex& c, const ComplexExp& offset, int64_t bits) {
  return {c.re + Big(offset.re, bits), c.im + Big(offset.im, bits)};
}

struct NewtonStep {
  ComplexExp move, by_c, by_z;
};

// Nothing if the orbit escapes, or c lies within `tolerance` of a nucleus whose period divides this one.
std::optional<NewtonStep> newton_step(const BigComplex& c, int64_t period, FloatExp tolerance, const Task& task) {
  NucleusOrbit orbit(c);
  while (orbit.steps < period) {
    if (period % orbit.steps == 0 && orbit.is_within(tolerance)) return std::nullopt;
    if (!orbit.advance(task)) return std::nullopt;
  }
  if (norm(orbit.by_c).is_zero() || norm(orbit.by_z).is_zero()) return std::nullopt;
  return NewtonStep{orbit.z / orbit.by_c * -1, orbit.by_c, orbit.by_z};
}

class NodeFinder {
 public:
  NodeFinder(const NodeSearch& search, const Task& task)
      : search_(search),
        task_(task),
        bits_(bits_for(search.radius)),
        center_(search.center.to_big(bits_)),
        spacing_(std::sqrt(std::numbers::pi / search.starts)) {}

  // |z / (dz/dc)| at step n estimates the distance to a nucleus of period n. The first few that are near are tried.
  void start_from(std::complex<double> start) {
    constexpr int kTries = 2;
    FloatExp nearest = search_.radius * spacing_ * 1.5;
    NucleusOrbit orbit(point(start));
    for (int tries = 0; tries < kTries && orbit.steps < search_.longest_period && orbit.advance(task_);) {
      if (has_settled(abs(orbit.by_z), orbit.steps)) return;
      const int64_t excess = orbit.steps - search_.least_period;
      if (excess < 0 || excess % search_.period_step != 0) continue;
      if (search_.farthest && abs(orbit.z) > *search_.farthest) return;
      if (!orbit.is_within(nearest)) continue;
      const ComplexExp move = orbit.z / orbit.by_c;
      nearest = abs(move) / 2;
      ++tries;
      refine({start - move.over(search_.radius), orbit.steps}, std::abs(move.over(search_.radius)));
    }
  }

  std::vector<Node> nodes;

 private:
  BigComplex point(std::complex<double> at) const { return shifted(center_, scaled_by(at, search_.radius), bits_); }

  void refine(Node node, double last_move) {
    constexpr int kMostSteps = 8;
    constexpr double kTolerance = 1e-6;
    const auto is_known = [&](const Node& known) {
      return known.period == node.period && std::abs(known.at - node.at) <= last_move / 4 + kTolerance;
    };
    for (int i = 0; i < kMostSteps && std::abs(node.at) < 1.2 && std::ranges::none_of(nodes, is_known); ++i) {
      if (last_move < kTolerance && i > 0) {
        if (std::abs(node.at) <= 1) nodes.push_back(node);
        return;
      }
      const std::optional<NewtonStep> step =
          newton_step(point(node.at), node.period, search_.radius * kTolerance * 8, task_);
      if (!step) return;
      node.at += step->move.over(search_.radius);
      last_move = std::abs(step->move.over(search_.radius));
    }
  }

  const NodeSearch& search_;
  const Task& task_;
  int64_t bits_;
  BigComplex center_;
  double spacing_;
};

}  // namespace

std::optional<Nucleus> locate(const Point& origin, const ComplexExp& offset, int64_t period, FloatExp range,
                              const Task& task) {
  // Steps that gain less than a few bits. The others gain up to 53, so a deep nucleus takes many.
  constexpr int kMostSlowSteps = 12;
  const BigComplex start = shifted(origin.to_big(bits_for(range)), offset, 53);
  BigComplex c = start;
  FloatExp last_move = range, tolerance = 0;
  for (int slow_steps = 0; slow_steps < kMostSlowSteps;) {
    const std::optional<NewtonStep> step = newton_step(c, period, tolerance, task);
    if (!step) return std::nullopt;
    Nucleus nucleus{.period = period, .by_c = step->by_c, .by_z = step->by_z};
    const FloatExp move = abs(step->move);
    tolerance = std::min(abs(nucleus.size()), range) * 1e-10;
    // A move of zero only says that c is as good as its bits allow.
    const bool had_enough_bits = c.re.bits() >= bits_for(tolerance);
    c = shifted(c, step->move, std::max(c.re.bits(), bits_for(std::max(tolerance, last_move.scaled(-128))) + 8));
    if (abs(ComplexExp{(c.re - start.re).to_floatexp(), (c.im - start.im).to_floatexp()}) > range) return std::nullopt;
    if (move < tolerance && had_enough_bits) {
      const auto place = static_cast<int64_t>(std::floor(tolerance.log10()));
      nucleus.center = {Decimal::rounded(c.re, place), Decimal::rounded(c.im, place)};
      return nucleus;
    }
    if (move > last_move / 16) ++slow_steps;
    last_move = move;
  }
  return std::nullopt;
}

bool has_cusp(const Nucleus& nucleus, const Task& task) {
  // This point is beside the whole set's cusp, off any antenna, and soon escapes. A bulb is a disc of radius 0.5.
  const ComplexExp beside_cusp{0.42, 0.06};
  constexpr int64_t kReturns = 20;
  const int64_t bits = bits_for(abs(nucleus.size()));
  NucleusOrbit orbit(shifted(nucleus.center.to_big(bits), nucleus.size() * beside_cusp, bits));
  while (orbit.steps < kReturns * nucleus.period)
    if (!orbit.advance(task)) return true;
  return false;
}

std::vector<Node> find_nodes(const NodeSearch& search, const Task& task) {
  NodeFinder finder(search, task);
  // A sunflower's seeds, which cover a disc evenly.
  const double turn = std::numbers::pi * (3 - std::sqrt(5.0));
  for (int i = 0; i < search.starts; ++i) finder.start_from(std::polar(std::sqrt((i + 0.5) / search.starts), turn * i));
  std::ranges::stable_sort(finder.nodes, {}, &Node::period);
  return std::move(finder.nodes);
}

}  // namespace plunge::compose
