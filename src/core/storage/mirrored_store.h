#pragma once

#include "core/storage/blob_store.h"

namespace plunge {

// Keeps each record in two stores, and reads the second only where the first has none.
class MirroredStore final : public BlobStore {
 public:
  MirroredStore(BlobStore& first, BlobStore& second) : first_(first), second_(second) {}

  std::optional<std::string> get(const Digest& key) override {
    std::optional<std::string> bytes = first_.get(key);
    return bytes ? bytes : second_.get(key);
  }
  void put(const Digest& key, std::string_view bytes, uint64_t rank) override {
    first_.put(key, bytes, rank);
    second_.put(key, bytes, rank);
  }

 private:
  BlobStore& first_;
  BlobStore& second_;
};

}  // namespace plunge
