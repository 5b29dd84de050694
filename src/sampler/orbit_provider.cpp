#include "sampler/orbit_provider.h"

#include <cassert>
#include <mutex>

#include "base/machine.h"
#include "orbit/orbit_builder.h"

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
  const ReferenceOrbit* critical = &critical_->orbit();
  return {.entry = entry_ ? &entry_->orbit() : critical, .critical = critical, .lock = std::move(reading)};
}

OrbitOutlook OrbitProvider::outlook() {
  const std::shared_lock reading(mutex_);
  if (!critical_) return {.is_growing = true};
  return entry_ && critical_->orbit().complete() ? entry_->outlook() : critical_->outlook();
}

bool OrbitProvider::covers(int64_t dwell) const {
  return critical_ && critical_->covers(dwell) && (!entry_ || entry_->covers(dwell));
}

void OrbitProvider::extend(int64_t dwell, const Task& task) {
  const std::unique_lock writing(mutex_);
  const double began = thread_cpu_seconds();
  if (!critical_) {
    if (formula_.julia)
      entry_ = std::make_unique<OrbitBuilder>(formula_, anchor_, deepest_, OrbitBuilder::Start::kAnchor, storage_);
    critical_ =
        std::make_unique<OrbitBuilder>(formula_, anchor_, deepest_, OrbitBuilder::Start::kCriticalPoint, storage_);
  }
  critical_->extend(dwell, task);
  if (entry_) entry_->extend(dwell, task);
  seconds_ += thread_cpu_seconds() - began;
}

}  // namespace plunge
