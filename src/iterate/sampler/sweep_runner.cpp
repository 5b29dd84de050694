#include "iterate/sampler/sweep_runner.h"

#include "core/base/machine.h"

namespace plunge {
namespace {

constexpr int kSweepVersion = 2;
// About a tenth of a second. Quicker sweeps, which are nearly all, never touch the store.
constexpr double kWorkBetweenPauses = 1e9;
// In seconds. A record takes up to a megabyte and is never removed, so the interval grows to this share of the age.
constexpr double kLeastSaveInterval = 20, kSaveIntervalShare = 1.0 / 32;

}  // namespace

double SweepRunner::run(Sweep& sweep, std::span<const Patch* const> patches) {
  ++pass_;
  if (sweep.run_until(store_ != nullptr ? kWorkBetweenPauses : HUGE_VAL, task_)) return sweep.work();
  const Digest key = key_of(patches);
  bool is_stored = false;
  if (const std::optional<std::string> record = store_->get(key)) {
    sweep.resume(*record, patches);
    is_stored = true;
  }
  const auto save = [&] {
    store_->put(key, sweep.to_record(patches), static_cast<uint64_t>(sweep.work()));
    is_stored = true;
  };
  const double first_work = sweep.work();
  const Stopwatch age;
  try {
    for (double due = kLeastSaveInterval; !sweep.run_until(sweep.work() + kWorkBetweenPauses, task_);) {
      if (age.seconds() < due) continue;
      save();
      due = age.seconds() + std::max(kLeastSaveInterval, age.seconds() * kSaveIntervalShare);
    }
  } catch (const Cancelled&) {
    save();
    throw;
  }
  // A tile may take several batches, and is stored only after the last.
  if (is_stored && sweep.work() > first_work) save();
  return sweep.work();
}

Digest SweepRunner::key_of(std::span<const Patch* const> patches) const {
  Hasher hasher;
  hasher.add("sweep", kSweepVersion, sampler_, pass_, batch_.center, batch_.step, batch_.radius, batch_.dwell,
             results_.channels, results_.counts.size());
  for (const Patch* patch : patches) {
    hasher.add(patch->center.real(), patch->center.imag(), patch->radius, patch->id.size());
    for (size_t i = 0; i < patch->id.size(); ++i) hasher.add(patch->x[i], patch->y[i], patch->id[i]);
  }
  return hasher.digest();
}

}  // namespace plunge
