#pragma once

#include <memory>
#include <mutex>
#include <thread>

#include "scene/plan/survey.h"

namespace plunge::explorer {

// Finds a scene's automatic values in the background, so that no picture waits for them. Safe across threads.
class Surveyor {
 public:
  Surveyor();

  // Drops any survey of another scene that is under way.
  void start(const std::shared_ptr<const Scene>& scene);
  // Null until it is finished.
  std::shared_ptr<const Survey> find(const Digest& key) const;
  std::vector<Digest> finished() const;

 private:
  void keep(const Digest& key, Survey survey);

  std::unique_ptr<BlobStore> probes_;
  mutable std::mutex results_mutex_;
  std::vector<std::pair<Digest, std::shared_ptr<const Survey>>> results_;
  std::mutex worker_mutex_;
  Digest under_way_;
  std::jthread worker_;
};

}  // namespace plunge::explorer
