#include "sampler/multiplier.h"

#include "sampler/cycle_finder.h"

namespace plunge {
namespace {

using cycle_search::Cycle;

void write_cycle(const Cycle& cycle, double id, const Results& results) {
  const std::array values = {cycle.multiplier.real(), cycle.multiplier.imag(), static_cast<double>(cycle.period),
                             cycle.normal.real(), cycle.normal.imag()};
  for (int i = 0; i < std::ssize(values); ++i)
    results.plane(Channel::kInterior, i)[static_cast<size_t>(id)] = static_cast<float>(values[i]);
}

double write_each(const BatchContext& context, const Batch& batch, const Results& results, const Task& task) {
  return with_cycle_finder(context, task, [&](auto& finder) {
    for (const Patch* patch : batch.patches) {
      for (size_t i = 0; i < patch->id.size(); ++i) {
        const bool escaped = std::isfinite(results.counts[static_cast<size_t>(patch->id[i])]);
        const ComplexExp dc = context.in_plane(context.dc_at({patch->x[i], patch->y[i]}));
        write_cycle(escaped ? Cycle() : finder.find(dc, batch.dwell), patch->id[i], results);
      }
    }
  });
}

// All the inside of a Julia set has one cycle, that of its constant.
Cycle cycle_of_julia_set(const Formula& formula, const Point& constant, const Task& task) {
  constexpr int64_t kLongestPeriod = 4096;
  cycle_search::CycleFinder<std::complex<double>> finder(static_cast<int>(formula.power), nullptr, {0x1p-40, 0}, task);
  Cycle cycle = finder.find({constant.re.to_floatexp(), constant.im.to_floatexp()}, kLongestPeriod);
  cycle.normal = 0;
  return cycle;
}

}  // namespace

double write_multipliers(const Formula& formula, const BatchContext& context, const Batch& batch,
                         const Results& results, const Task& task) {
  if (context.varies_holomorphically) return write_each(context, batch, results, task);
  const Cycle cycle =
      context.is_holomorphic && formula.julia ? cycle_of_julia_set(formula, *formula.julia, task) : Cycle();
  for (const Patch* patch : batch.patches)
    for (const double id : patch->id) write_cycle(cycle, id, results);
  return 0;
}

}  // namespace plunge
