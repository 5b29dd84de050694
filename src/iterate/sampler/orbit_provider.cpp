#include "iterate/sampler/orbit_provider.h"

#include <algorithm>
#include <cassert>
#include <mutex>

#include "core/base/machine.h"
#include "iterate/orbit/orbit_builder.h"

namespace plunge {

OrbitProvider::OrbitProvider(const Formula& formula, const Point& anchor, FloatExp deepest, const OrbitStorage& storage,
                             std::atomic<double>& seconds)
    : formula_(formula), anchor_(anchor), deepest_(deepest), storage_(storage), seconds_(seconds) {}

OrbitProvider::~OrbitProvider() = default;

Orbits OrbitProvider::borrow(int64_t dwell, const Task& task) {
  std::shared_lock reading(mutex_);
  if (!covers(dwell)) {
    reading.unlock();
    extend(dwell, task);
    reading.lock();
  }
  assert(covers(dwell));
  Orbits orbits{.entry = &(formula_.julia ? builders_.back() : builders_.front())->orbit(), .lock = std::move(reading)};
  for (size_t phase = 0; phase < formula_.phases(); ++phase) orbits.critical.push_back(&builders_[phase]->orbit());
  return orbits;
}

OrbitOutlook OrbitProvider::outlook() {
  const std::shared_lock reading(mutex_);
  if (builders_.empty()) return {.is_growing = true};
  const auto growing = std::ranges::find_if(builders_, [](const auto& each) { return !each->orbit().complete(); });
  return (growing == builders_.end() ? builders_.back() : *growing)->outlook();
}

int64_t OrbitProvider::first_hazard(int64_t dwell, const Task& task) {
  const Orbits held = borrow(2 * dwell + 2, task);
  int64_t first = INT64_MAX;
  for (const auto& builder : builders_) {
    const ReferenceOrbit& orbit = builder->orbit();
    first = std::min({first, builder->first_hazard(), orbit.complete() ? INT64_MAX : orbit.length() / 2});
  }
  return first;
}

bool OrbitProvider::covers(int64_t dwell) const {
  return !builders_.empty() &&
         std::ranges::all_of(builders_, [dwell](const auto& each) { return each->covers(dwell); });
}

void OrbitProvider::extend(int64_t dwell, const Task& task) {
  const std::unique_lock writing(mutex_);
  const double began = thread_cpu_seconds();
  if (builders_.empty()) {
    OrbitStorage share = storage_;
    share.memory = (storage_.memory > 0 ? storage_.memory : usable_memory()) / static_cast<int64_t>(formula_.phases());
    std::vector<std::unique_ptr<OrbitBuilder>> builders;
    const auto add = [&](const Formula& formula, OrbitBuilder::Start start) {
      builders.push_back(std::make_unique<OrbitBuilder>(formula, anchor_, deepest_, start, share));
    };
    for (size_t phase = 0; phase < formula_.phases(); ++phase)
      add(formula_.from_phase(phase), OrbitBuilder::Start::kCriticalPoint);
    if (formula_.julia) add(formula_, OrbitBuilder::Start::kAnchor);
    builders_ = std::move(builders);
  }
  for (const auto& builder : builders_) builder->extend(dwell, task);
  seconds_ += thread_cpu_seconds() - began;
}

}  // namespace plunge
