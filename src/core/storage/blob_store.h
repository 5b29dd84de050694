#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/digest.h"

namespace plunge {

// Keeps results that could be computed again, each under the digest of all that decides it. Safe across threads.
class BlobStore {
 public:
  virtual ~BlobStore() = default;

  // Nothing if the record is absent or damaged.
  virtual std::optional<std::string> get(const Digest& key) = 0;
  // Of several records with one key, get() returns that of the highest rank.
  virtual void put(const Digest& key, std::string_view bytes, uint64_t rank) = 0;
};

}  // namespace plunge
