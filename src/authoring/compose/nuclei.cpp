#include "authoring/compose/nuclei.h"

#include "core/base/machine.h"
#include "iterate/orbit/critical_orbit.h"
#include "iterate/orbit/end_finder.h"
#include "iterate/orbit/nucleus.h"

namespace plunge::compose {
namespace {

using enum CriticalOrbit::Derivatives;

// False once the orbit has escaped.
bool advance_orbit(CriticalOrbit& orbit, const Task& task) {
  task.check();
  orbit.advance();
  return !orbit.has_escaped();
}

// |z / (dz/dc)| at step n estimates the distance to a nucleus of period n.
bool has_nucleus_within(const CriticalOrbit& orbit, FloatExp distance) {
  return norm(orbit.z) < norm(orbit.by_c) * distance * distance;
}

// What Newton's method adds to c. Nothing if the orbit escapes, or c is at a nucleus whose period divides this one.
std::optional<ComplexExp> newton_move(const BigComplex& c, int64_t period, FloatExp tolerance, const Task& task) {
  const Formula formula;
  CriticalOrbit orbit(formula, c, kByC);
  while (orbit.steps < period)
    if ((period % orbit.steps == 0 && has_nucleus_within(orbit, tolerance)) || !advance_orbit(orbit, task))
      return std::nullopt;
  if (norm(orbit.by_c).is_zero()) return std::nullopt;
  return orbit.z / orbit.by_c * -1;
}

class NodeFinder {
 public:
  NodeFinder(const NodeSearch& search, const Task& task)
      : search_(search),
        task_(task),
        bits_(bits_for(search.radius)),
        center_(search.center.to_big(bits_)),
        spacing_(std::sqrt(std::numbers::pi / search.starts)) {}

  // Tries the first few nuclei that seem to be near.
  void start_from(std::complex<double> start) {
    constexpr int kTries = 2;
    FloatExp nearest = search_.radius * spacing_ * 1.5;
    const Formula formula;
    const BigComplex c = point(start);
    CriticalOrbit orbit(formula, c, kFirst);
    for (int tries = 0; tries < kTries && orbit.steps < search_.longest_period && advance_orbit(orbit, task_);) {
      if (has_settled(abs(orbit.by_z), orbit.steps)) return;
      const int64_t excess = orbit.steps - search_.least_period;
      if (excess < 0 || excess % search_.period_step != 0) continue;
      if (search_.farthest && abs(orbit.z) > *search_.farthest) return;
      if (!has_nucleus_within(orbit, nearest)) continue;
      const ComplexExp move = orbit.z / orbit.by_c;
      nearest = abs(move) / 2;
      ++tries;
      refine({start - move.over(search_.radius), orbit.steps}, std::abs(move.over(search_.radius)));
    }
  }

  std::vector<Node> nodes;

 private:
  BigComplex point(std::complex<double> at) const { return moved_by(center_, scaled_by(at, search_.radius), bits_); }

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
      const std::optional<ComplexExp> move =
          newton_move(point(node.at), node.period, search_.radius * kTolerance * 8, task_);
      if (!move) return;
      node.at += move->over(search_.radius);
      last_move = std::abs(move->over(search_.radius));
    }
  }

  const NodeSearch& search_;
  const Task& task_;
  int64_t bits_;
  BigComplex center_;
  double spacing_;
};

}  // namespace

Nucleus nucleus_at(const Point& center, int64_t period, FloatExp size, const Task& task) {
  const Formula formula;
  const BigComplex c = center.to_big(bits_for(size));
  CriticalOrbit orbit(formula, c, kFirst);
  while (orbit.steps < period) advance_orbit(orbit, task);
  return {center, period, orbit.by_c, orbit.by_z};
}

std::optional<Nucleus> locate(const Point& origin, const ComplexExp& offset, int64_t period, FloatExp range,
                              const Task& task) {
  const std::optional<MeasuredNucleus> found =
      locate_complex_nucleus({}, moved_by(origin.to_big(bits_for(range)), offset), period, range, task);
  if (!found || found->is_bulb) return std::nullopt;
  const auto place = static_cast<int64_t>(std::floor(abs(found->size).log10())) - 10;
  return nucleus_at({Decimal::rounded(found->c.re, place), Decimal::rounded(found->c.im, place)}, period,
                    abs(found->size), task);
}

std::vector<Node> find_nodes(const NodeSearch& search, const Task& task) {
  NodeFinder finder(search, task);
  // A sunflower's seeds, which cover a disc evenly.
  const double turn = std::numbers::pi * (3 - std::sqrt(5.0));
  const Stopwatch stopwatch;
  for (int i = 0; i < search.starts; ++i) {
    if (stopwatch.seconds() > 1) task.report("surveying the shape", static_cast<double>(i) / search.starts);
    finder.start_from(std::polar(std::sqrt((i + 0.5) / search.starts), turn * i));
  }
  std::ranges::stable_sort(finder.nodes, {}, &Node::period);
  return std::move(finder.nodes);
}

}  // namespace plunge::compose
