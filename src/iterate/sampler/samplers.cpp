#include "iterate/sampler/samplers.h"

#include "iterate/sampler/sampler.h"

namespace plunge {

std::shared_ptr<Sampler> Samplers::get(const Formula& formula, const View& view) {
  constexpr size_t kIdleSamplersKept = 3;
  const Digest id = Sampler::key_of(formula, view).own();
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(recent_, id, [](const auto& kept) { return kept->processor_key().own(); });
  if (found != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, found);
  } else {
    recent_.push_front(std::make_shared<Sampler>(formula, view, OrbitStorage{store_, memory_}, meter_, device_));
  }
  std::shared_ptr<Sampler> sampler = recent_.front();
  size_t idle = 0;
  recent_.remove_if([&idle](const auto& kept) { return kept.use_count() == 1 && ++idle > kIdleSamplersKept; });
  return sampler;
}

}  // namespace plunge
