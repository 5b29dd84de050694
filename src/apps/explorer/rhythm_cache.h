#pragma once

#include <memory>
#include <mutex>

#include "core/base/digest.h"
#include "core/base/task.h"
#include "scene/model/scene.h"
#include "scene/plan/song.h"

namespace plunge::explorer {

// Changes whenever the music's rhythm may have. It reads none of the file.
Digest music_key(const Music& music);

// Keeps the rhythm of the latest music. Safe across threads.
class RhythmCache {
 public:
  // Stops any search in other music, which then throws Cancelled.
  std::shared_ptr<const Song> get(const Music& music, const std::vector<PitchBand>& bands);
  void stop();

 private:
  Task begin(const Digest& key);

  std::mutex wanted_mutex_, search_mutex_;
  Digest wanted_, known_;
  std::stop_source search_;
  std::shared_ptr<const Song> rhythm_;
};

}  // namespace plunge::explorer
