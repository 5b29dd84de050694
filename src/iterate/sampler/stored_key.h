#pragma once

#include <vector>

#include "core/storage/blob_store.h"

namespace plunge {

// The key of a stored result, and the keys under which older arithmetic stored the same result with other last bits.
// Results are written under their own key only. The others are read where that one misses, so that an upgrade loses no
// stored work. This is the one case in which a cache can change a pixel. Such results must first be held against
// Sampler::sound_older_dwell().
class StoredKey {
 public:
  StoredKey() = default;
  explicit StoredKey(const Digest& own) : digests_{own} {}

  // Adds a key to fall back on, after those that were added before.
  void fall_back_on(const Digest& older) {
    if (older != own()) digests_.push_back(older);
  }
  const Digest& own() const { return digests_.front(); }
  // The own key first.
  const std::vector<Digest>& all() const { return digests_; }

  // The key of something that depends on this result. `derive` takes a digest and returns one.
  template <class Derive>
  StoredKey derived(const Derive& derive) const {
    StoredKey key = *this;
    for (Digest& digest : key.digests_) digest = derive(digest);
    return key;
  }

  // The record that `store` has under the own key, or else under the first other if is_sound(record). The store may be
  // null.
  template <class IsSound>
  std::optional<std::string> find_in(BlobStore* store, const IsSound& is_sound) const {
    if (store == nullptr) return std::nullopt;
    for (const Digest& digest : digests_)
      if (auto record = store->get(digest)) return digest == own() || is_sound(*record) ? record : std::nullopt;
    return std::nullopt;
  }

 private:
  std::vector<Digest> digests_;
};

}  // namespace plunge
