#include "apps/explorer/surveyor.h"

#include <tbb/task_arena.h>

#include <map>

namespace plunge::explorer {
namespace {

// Keeps probes, so that an edit to one leg does not probe the others again. Orbits are too large to keep.
class ProbeStore : public BlobStore {
 public:
  std::optional<std::string> get(const Digest& key) override {
    const std::scoped_lock lock(mutex_);
    const auto found = records_.find(key);
    return found == records_.end() ? std::nullopt : std::optional(found->second);
  }
  void put(const Digest& key, std::string_view bytes, uint64_t /*rank*/) override {
    constexpr size_t kMostRecords = 50'000;
    if (bytes.size() > sizeof(Survey::Probe)) return;
    const std::scoped_lock lock(mutex_);
    if (records_.size() >= kMostRecords) records_.clear();
    records_[key] = bytes;
  }

 private:
  std::mutex mutex_;
  std::map<Digest, std::string> records_;
};

}  // namespace

Surveyor::Surveyor() : probes_(std::make_unique<ProbeStore>()) {}

void Surveyor::start(const std::shared_ptr<const Scene>& scene) {
  const Digest key = survey_key(*scene);
  const std::scoped_lock lock(worker_mutex_);
  if (key == under_way_) return;
  worker_ = {};
  under_way_ = key;
  if (find(key)) return;
  if (!needs_survey(*scene)) return keep(key, {});
  worker_ = std::jthread([this, scene, key](const std::stop_token& stop) {
    Samplers samplers(probes_.get());
    // The other half of the threads is left for the picture.
    tbb::task_arena arena(std::max(1, tbb::this_task_arena::max_concurrency() / 2));
    try {
      keep(key, arena.execute([&] { return survey_scene(*scene, samplers, Task{stop}); }));
    } catch (const std::exception&) {
      return;  // Views are then probed one by one, and a render reports whatever is wrong.
    }
  });
}

void Surveyor::keep(const Digest& key, Survey survey) {
  constexpr size_t kSurveysKept = 16;
  const std::scoped_lock lock(results_mutex_);
  if (results_.size() >= kSurveysKept) results_.erase(results_.begin());
  results_.emplace_back(key, std::make_shared<const Survey>(std::move(survey)));
}

std::shared_ptr<const Survey> Surveyor::find(const Digest& key) const {
  const std::scoped_lock lock(results_mutex_);
  for (const auto& [known, survey] : results_)
    if (known == key) return survey;
  return nullptr;
}

std::vector<Digest> Surveyor::finished() const {
  const std::scoped_lock lock(results_mutex_);
  std::vector<Digest> keys(results_.size());
  std::ranges::transform(results_, keys.begin(), [](const auto& result) { return result.first; });
  return keys;
}

}  // namespace plunge::explorer
