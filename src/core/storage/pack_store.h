#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>

#include "core/storage/blob_store.h"

namespace plunge {

// A folder of packs, which several processes may share. It touches the disk only once there is something to keep.
class PackStore final : public BlobStore {
 public:
  struct Options {
    int64_t cap = 0;  // Past this many bytes, the packs that were used longest ago are dropped. 0 is no limit.
    // A record is on the disk, and seen by other processes, about this long after it was put.
    std::chrono::milliseconds seal_after{15'000};
    // Records that come this soon after the start are let go, so that quick work writes nothing.
    std::chrono::milliseconds patience{0};
    std::function<void()> before_writing{};  // Called before each new pack.
  };

  PackStore(std::filesystem::path folder, Options options);
  // Flushes, if it can.
  ~PackStore() override;

  std::optional<std::string> get(const Digest& key) override;
  // Throws if this or an earlier record could not be written.
  void put(const Digest& key, std::string_view bytes, uint64_t rank) override;

  // Puts every record on the disk now, and learns of other processes' packs.
  void flush();
  // Drops the records that are not on the disk yet, for work that is finished and about to be cleared.
  void abandon();

  // Removes a store's files, and its folder if that leaves it empty.
  static void remove(const std::filesystem::path& folder);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge
