#include "iterate/sampler/multiplier.h"

#include <map>

#include "iterate/sampler/cycle_finder.h"

namespace plunge {
namespace {

using cycle_search::Cycle;

void write_cycle(const Cycle& cycle, double id, const Results& results) {
  const std::array values = {cycle.multiplier.real(), cycle.multiplier.imag(), static_cast<double>(cycle.period),
                             cycle.normal.real(), cycle.normal.imag()};
  for (int i = 0; i < std::ssize(values); ++i)
    results.plane(Channel::kInterior, i)[static_cast<size_t>(id)] = static_cast<float>(values[i]);
}

// Within a component the multiplier is smooth. So cycles are found on a coarser lattice, and interpolated across each
// cell over which they change little. The error is about the square of that change, over 8.
template <class Find>
class CycleLattice {
 public:
  // find(x, y) gives the cycle at a place in the batch.
  explicit CycleLattice(const Find& find) : find_(find) {}

  Cycle at(double x, double y) {
    const Node node{std::floor(x / kSpacing), std::floor(y / kSpacing)};
    if (node != entered_) enter(node);
    if (!is_smooth_) return find_(x, y);
    const double u = x / kSpacing - node.first, v = y / kSpacing - node.second;
    const auto mixed = [&](std::complex<double> Cycle::*value) {
      return (corners_[0]->*value * (1 - u) + corners_[1]->*value * u) * (1 - v) +
             (corners_[2]->*value * (1 - u) + corners_[3]->*value * u) * v;
    };
    return {.multiplier = mixed(&Cycle::multiplier), .normal = mixed(&Cycle::normal), .period = corners_[0]->period};
  }

 private:
  using Node = std::pair<double, double>;
  static constexpr double kSpacing = 4, kLargestChange = 0.14;

  void enter(const Node& node) {
    entered_ = node;
    is_smooth_ = true;
    for (int i = 0; i < 4 && is_smooth_; ++i) {
      const auto [known, is_new] = cycles_.try_emplace({node.first + (i & 1), node.second + (i >> 1)});
      if (is_new) known->second = find_(known->first.first * kSpacing, known->first.second * kSpacing);
      const Cycle& corner = *(corners_[i] = &known->second);
      const double change = std::sqrt(std::norm(corner.multiplier - corners_[0]->multiplier));
      is_smooth_ = corner.period > 0 && corner.period == corners_[0]->period && change < kLargestChange &&
                   std::sqrt(std::norm(corner.multiplier)) + change < 1;
    }
  }

  const Find& find_;
  std::map<Node, Cycle> cycles_;
  Node entered_{NAN, NAN};
  std::array<const Cycle*, 4> corners_{};
  bool is_smooth_ = false;
};

double write_each(const BatchContext& context, const Batch& batch, const Results& results, const Task& task) {
  // A search fails slowly, and most of those that fail lie on an edge, beside bulbs that are too small to see.
  constexpr double kLeastSize = 1.0 / 8;
  // Plain doubles place c to 2^-16 of this step. That is too coarse for counts, but enough for a smooth multiplier.
  constexpr double kFinestStepInDoubles = 0x1p-36;
  const bool is_plain = context.setup.plain || abs(batch.step) >= kFinestStepInDoubles;
  const ComplexExp origin = cycle_search::extended(is_plain ? context.setup.c : 0);
  const auto write = [&](auto& finder) {
    const auto find = [&](double x, double y) {
      return finder.find(origin + context.in_plane(context.dc_at({x, y})), batch.dwell, kLeastSize);
    };
    CycleLattice lattice(find);
    for (const Patch* patch : batch.patches) {
      for (size_t i = 0; i < patch->id.size(); ++i) {
        const bool escaped = std::isfinite(results.counts[static_cast<size_t>(patch->id[i])]);
        write_cycle(escaped ? Cycle() : lattice.at(patch->x[i], patch->y[i]), patch->id[i], results);
      }
    }
  };
  return context.varies_holomorphically ? with_cycle_finder(context, is_plain, task, write)
                                        : with_cycle_finder<cycle_search::RealLinear>(context, is_plain, task, write);
}

// All the inside of a Julia set has one cycle, that of its constant.
Cycle cycle_of_julia_set(const Formula& formula, const Point& constant, const Task& task) {
  constexpr int64_t kLongestPeriod = 4096;
  using C = std::complex<double>;
  const auto find = [&](auto finder) {
    return finder.find({constant.re.to_floatexp(), constant.im.to_floatexp()}, kLongestPeriod);
  };
  const ComplexExp step{0x1p-40, 0};
  Cycle cycle =
      formula.is_multibrot()
          ? find(cycle_search::CycleFinder<C>(formula.lines(), nullptr, step, task))
          : find(cycle_search::CycleFinder<C, cycle_search::RealLinear<C>>(formula.lines(), nullptr, step, task));
  cycle.normal = 0;
  return cycle;
}

}  // namespace

double write_multipliers(const Formula& formula, const BatchContext& context, const Batch& batch,
                         const Results& results, const Task& task) {
  if (formula.perturbable() && !formula.julia) return write_each(context, batch, results, task);
  const Cycle cycle = formula.perturbable() ? cycle_of_julia_set(formula, *formula.julia, task) : Cycle();
  for (const Patch* patch : batch.patches)
    for (const double id : patch->id) write_cycle(cycle, id, results);
  return 0;
}

}  // namespace plunge
