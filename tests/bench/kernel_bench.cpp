// Times the inner loop beside the processor's peak rate of fused multiply-adds, on each vector unit.
#include <fmt/format.h>

#include "core/base/machine.h"
#include "core/base/unroll.h"
#include "iterate/sampler/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/kernel_bench.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// Twelve independent chains keep two units of latency four busy. Returns how many multiply-adds were made.
double multiply_add(double seed) {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr int kChains = 12, kRounds = 2'000'000;
  const hn::ScalableTag<double> doubles;
  const auto factor = hn::Set(doubles, seed);
  hn::Vec<decltype(doubles)> chains[kChains];
  PLUNGE_UNROLL for (int i = 0; i < kChains / 2; ++i) {
    chains[i] = hn::Set(doubles, seed * i), chains[kChains / 2 + i] = hn::Set(doubles, seed / (i + 2));
  }
  for (int round = 0; round < kRounds; ++round) {
    _Pragma("GCC unroll 12") for (auto& chain : chains) chain = hn::MulAdd(chain, factor, factor);
  }
  auto sum = factor;
  _Pragma("GCC unroll 12") for (const auto& chain : chains) sum = hn::Add(sum, chain);
  return hn::GetLane(sum) > 0 ? static_cast<double>(hn::Lanes(doubles)) * kChains * kRounds : 0;
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(multiply_add);

namespace {

// The best of several runs of `work`, which returns how much it did.
template <class Work>
double per_second(const Work& work) {
  double best = 0;
  for (int run = 0; run < 20; ++run) {
    const double began = thread_cpu_seconds(), done = work();
    best = std::max(best, done / (thread_cpu_seconds() - began));
  }
  return best;
}

// Moves of sixteen steps, with their tests at the end, on points that never leave. Returns the steps made.
double perturb() {
  constexpr int kSteps = 16, kMoves = 1000, kPoints = 960;
  const ReferenceOrbit orbit(std::vector<std::complex<double>>(2 * kSteps + 1, 0.1), kSteps);
  OrbitReader reader(orbit);
  const Formula formula;
  const FormulaLines lines = formula.lines();
  const KernelSetup setup{.formula = &formula, .lines = &lines, .dc_step = 1e-9, .dwell = 1e9};
  const Kernels kernels = kernels_for(setup);
  const std::vector<double> ones(kPoints, 1);
  PointArray lanes;
  lanes.reset(false, 0);
  kernels.seed(setup, {0, 1, ones, ones, ones}, 0, {}, 0, lanes);
  std::vector<Event> events;
  for (int move = 0; move < kMoves; ++move) kernels.advance(setup, reader.step_from(0), lanes, events);
  return events.empty() ? double{kSteps} * kMoves * kPoints : 0;
}

}  // namespace
}  // namespace plunge

int main() {
  using namespace plunge;
  fmt::print(
      "| Vector unit | Peak multiply-adds, G/s | Perturbation steps, G/s | Share of peak |\n|---|---|---|---|\n");
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (target == HWY_SCALAR) continue;
    hwy::SetSupportedTargetsForTest(target);
    const double peak = per_second([] { return HWY_DYNAMIC_DISPATCH(multiply_add)(0.5); }), steps = per_second(perturb);
    // A step has four multiply-adds; its two additions are not counted.
    fmt::print("| {} | {:.1f} | {:.1f} | {:.0f}% |\n", hwy::TargetName(target), peak / 1e9, steps / 1e9,
               400 * steps / peak);
  }
}
#endif
