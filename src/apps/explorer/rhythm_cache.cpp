#include "apps/explorer/rhythm_cache.h"

#include <utility>

#include "video/music/analysis.h"

namespace plunge::explorer {

Digest music_key(const Music& music) {
  std::error_code ignored;  // A file that has gone is reported when it is read.
  return digest_of(
      music.file.string(), hearing_digest(music), static_cast<int64_t>(std::filesystem::file_size(music.file, ignored)),
      static_cast<int64_t>(std::filesystem::last_write_time(music.file, ignored).time_since_epoch().count()));
}

std::shared_ptr<const Song> RhythmCache::get(const Music& music, const std::vector<PitchBand>& bands) {
  Digest key = music_key(music);
  for (const PitchBand& band : bands) key = digest_of(key, band.from, band.to);
  const Task task = begin(key);
  const std::scoped_lock lock(search_mutex_);
  if (key != known_) {
    rhythm_ = std::make_shared<const Song>(analyse_song(music, bands, task));
    known_ = key;
  }
  return rhythm_;
}

void RhythmCache::stop() { begin({}); }

Task RhythmCache::begin(const Digest& key) {
  const std::scoped_lock lock(wanted_mutex_);
  if (std::exchange(wanted_, key) != key) std::exchange(search_, {}).request_stop();
  return {search_.get_token()};
}

}  // namespace plunge::explorer
