#pragma once

#include <optional>
#include <shared_mutex>

#include "orbit/orbit_builder.h"
#include "sampler/batch.h"
#include "sampler/samplers.h"

namespace plunge {

struct BatchContext;

// Points in, counts out, for one formula about one anchor. It picks the arithmetic for each batch from the batch alone.
// Safe across threads.
class Sampler {
 public:
  Sampler(const Formula& formula, const View& view, const OrbitStorage& resources, Samplers::Meter& meter);

  // Samplers with one id give the same results.
  static Digest id_of(const Formula& formula, const View& view);
  const Digest& id() const { return id_; }

  // Returns the seconds that this should take by count of its work, which is the same on every machine.
  double sample(const Batch& batch, const Results& results, const Task& task);
  // Whether a higher dwell would need a longer reference orbit.
  bool orbit_is_growing(const Batch& batch);

 private:
  bool is_plain(const Batch& batch) const;
  void extend_orbits(int64_t dwell, const Task& task);
  bool orbits_cover(int64_t dwell) const;
  BatchContext context_for(const Batch& batch, bool plain, bool gradients) const;
  double iterate(const Batch& batch, bool plain, const Results& results, const Task& task) const;

  Formula formula_;
  Point anchor_;
  FloatExp deepest_;
  Digest id_;
  std::complex<double> plain_anchor_, plain_constant_;
  OrbitStorage resources_;
  Samplers::Meter& meter_;
  std::shared_mutex orbits_mutex_;
  std::optional<OrbitBuilder> critical_, entry_;
};

}  // namespace plunge
