#pragma once

#include <map>
#include <mutex>

#include "core/storage/blob_store.h"

namespace plunge {

class MemoryStore : public BlobStore {
 public:
  std::optional<std::string> get(const Digest& key) override {
    const std::scoped_lock lock(mutex_);
    const auto found = records_.find(key);
    if (found == records_.end()) return std::nullopt;
    ++hits;
    return found->second.second;
  }
  void put(const Digest& key, std::string_view bytes, uint64_t rank) override {
    const std::scoped_lock lock(mutex_);
    if (auto& record = records_[key]; rank >= record.first) record = {rank, std::string(bytes)};
  }

  int hits = 0;

 private:
  std::mutex mutex_;
  std::map<Digest, std::pair<uint64_t, std::string>> records_;
};

}  // namespace plunge
