#include "core/storage/pack_store.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>
#include <random>
#include <set>
#include <thread>
#include <utility>

#include "core/storage/folder.h"
#include "core/storage/pack.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr std::string_view kExtension = ".pack";
constexpr int64_t kLargestPack = int64_t{64} << 20;
constexpr std::chrono::minutes kTouchInterval{1};

Digest random_name() {
  std::random_device random;
  return digest_of(random(), random(), random(), random());
}

// Where the records of all packs lie. A cache holds millions, so each takes only 16 bytes here.
class Catalogue {
 public:
  struct Place {
    uint64_t key_low;
    uint64_t pack : 24, offset : 40;
  };

  void add(uint32_t pack, PackEntry entry) {
    buckets_.resize(kBuckets);
    buckets_[entry.key_low % kBuckets].push_back({entry.key_low, pack, entry.offset});
  }
  std::vector<Place> find(uint64_t key_low) const {
    std::vector<Place> found;
    if (buckets_.empty()) return found;
    for (const Place& place : buckets_[key_low % kBuckets]) {
      if (place.key_low == key_low) found.push_back(place);
    }
    return found;
  }
  void remove(const std::set<uint32_t>& packs) {
    if (packs.empty()) return;
    for (auto& bucket : buckets_) std::erase_if(bucket, [&](const Place& place) { return packs.contains(place.pack); });
  }

 private:
  static constexpr size_t kBuckets = 1 << 14;
  std::vector<std::vector<Place>> buckets_;
};

// A pack's time of last change stands for its last use.
void drop_least_used(const fs::path& folder, int64_t cap) {
  std::vector<std::tuple<fs::file_time_type, int64_t, fs::path>> packs;
  for (const fs::path& path : own_files(folder, kExtension)) {
    std::error_code no_time, no_size;
    const fs::file_time_type used = fs::last_write_time(path, no_time);
    const uintmax_t size = fs::file_size(path, no_size);
    if (!no_time && !no_size) packs.emplace_back(used, size, path);
  }
  std::ranges::sort(packs, std::greater());
  int64_t total = 0;
  for (const auto& [used, size, path] : packs) {
    total += size;
    if (total > cap) remove_file(path);
  }
}

}  // namespace

class PackStore::Implementation {
 public:
  Implementation(fs::path folder, Options options) : folder_(std::move(folder)), options_(std::move(options)) {
    scan();
  }

  std::optional<std::string> get(const Digest& key) {
    std::optional<std::string> bytes = find(key);
    if (bytes || !scan_is_due()) return bytes;
    const std::lock_guard upkeep(upkeep_mutex_);
    scan();
    return find(key);
  }

  void put(const Digest& key, std::string_view bytes, uint64_t rank) {
    if (Clock::now() - began_ < options_.patience) return;
    const std::string record = pack_record(key, bytes, rank);
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    if (!writer_) begin_pack();
    try {
      catalogue_.add(writing_, writer_->add(key, record));
    } catch (...) {
      writer_.reset();
      throw;
    }
    // The cap drops whole packs, so each must be a small part of it.
    const uint64_t full = options_.cap > 0 ? std::min(kLargestPack, options_.cap / 8) : kLargestPack;
    if (writer_->size() >= full) seal(lock);
  }

  void flush() {
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    seal(lock);
  }

  void abandon() {
    const std::scoped_lock locks(upkeep_mutex_, mutex_);
    writer_.reset();
  }

 private:
  struct Pack {
    std::string path;
    std::shared_ptr<const OpenFile> unsealed{};  // Its name will change, so it is held open.
    Clock::time_point touched{};
  };

  std::optional<std::string> find(const Digest& key) {
    std::optional<PackRecord> best;
    for (const auto& [pack, offset] : candidates(key)) {
      const auto file = pack.unsealed ? pack.unsealed : std::make_shared<const OpenFile>(pack.path, O_RDONLY);
      std::optional<PackRecord> record = read_record(*file, offset, key);
      if (record && (!best || record->rank > best->rank)) best = std::move(record);
    }
    if (!best) return std::nullopt;
    return std::move(best->bytes);
  }

  std::vector<std::pair<Pack, uint64_t>> candidates(const Digest& key) {
    std::vector<std::pair<Pack, uint64_t>> found;
    const std::lock_guard lock(mutex_);
    for (const Catalogue::Place& place : catalogue_.find(key.low)) {
      Pack& pack = packs_.at(place.pack);
      if (options_.cap > 0 && (pack.touched == Clock::time_point() || Clock::now() - pack.touched > kTouchInterval)) {
        utimensat(AT_FDCWD, pack.path.c_str(), nullptr, 0);
        pack.touched = Clock::now();
      }
      found.emplace_back(pack, uint64_t{place.offset});
    }
    return found;
  }

  bool scan_is_due() {
    const std::lock_guard lock(mutex_);
    if (Clock::now() - scanned_ < options_.seal_after / 3) return false;
    scanned_ = Clock::now();
    return true;
  }

  // Brings the catalogue into line with the folder. The caller holds upkeep_mutex_.
  void scan() {
    std::set<std::string> fresh;
    for (const fs::path& path : own_files(folder_, kExtension)) fresh.insert(path.native());
    {
      const std::lock_guard lock(mutex_);
      std::set<uint32_t> gone;
      for (const auto& [number, pack] : packs_) {
        if (fresh.erase(pack.path) == 0 && !pack.unsealed) gone.insert(number);
      }
      catalogue_.remove(gone);
      for (const uint32_t number : gone) packs_.erase(number);
    }
    for (const std::string& path : fresh) {
      const std::vector<PackEntry> index = read_pack_index(path);
      const std::lock_guard lock(mutex_);
      packs_[++last_number_] = {path};
      for (const PackEntry& entry : index) catalogue_.add(last_number_, entry);
    }
  }

  // The caller holds mutex_.
  void begin_pack() {
    if (options_.before_writing) options_.before_writing();
    make_folder(folder_);
    if (!sealer_.joinable()) {
      remove_abandoned_files(folder_);
      sealer_ = std::jthread([this](const std::stop_token& stop) { seal_in_time(stop); });
    }
    const fs::path path = own_file(folder_, random_name(), kExtension);
    writer_ = std::make_unique<PackWriter>(path);
    writing_ = ++last_number_;
    packs_[writing_] = {path, std::make_shared<const OpenFile>(writer_->temporary_path(), O_RDONLY)};
  }

  // Lets go of `lock`, so that other threads carry on while the disk syncs.
  void seal(std::unique_lock<std::mutex>& lock) {
    const std::unique_ptr<PackWriter> writer = std::move(writer_);
    const uint32_t number = writing_;
    lock.unlock();
    const std::lock_guard upkeep(upkeep_mutex_);
    if (writer) {
      writer->seal();
      const std::lock_guard again(mutex_);
      packs_.at(number).unsealed.reset();
    }
    if (options_.cap > 0) drop_least_used(folder_, options_.cap);
    scan();
  }

  void seal_in_time(const std::stop_token& stop) {
    std::condition_variable_any alarm;
    for (;;) {
      std::unique_lock lock(mutex_);
      if (alarm.wait_for(lock, stop, options_.seal_after, [&] { return stop.stop_requested(); })) return;
      try {
        if (writer_) seal(lock);
      } catch (...) {
        const std::lock_guard again(mutex_);
        failure_ = std::current_exception();
      }
    }
  }

  const fs::path folder_;
  const Options options_;
  const Clock::time_point began_ = Clock::now();
  std::mutex upkeep_mutex_;  // For sealing and scanning, which are slow. Taken before mutex_.
  std::mutex mutex_;         // For all below.
  Catalogue catalogue_;
  std::map<uint32_t, Pack> packs_;
  uint32_t last_number_ = 0, writing_ = 0;
  std::unique_ptr<PackWriter> writer_;
  Clock::time_point scanned_ = began_;
  std::exception_ptr failure_;
  std::jthread sealer_;
};

PackStore::PackStore(fs::path folder, Options options)
    : implementation_(std::make_unique<Implementation>(std::move(folder), std::move(options))) {}

PackStore::~PackStore() {
  try {
    flush();
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the records can be computed again.
  }
}

std::optional<std::string> PackStore::get(const Digest& key) { return implementation_->get(key); }

void PackStore::put(const Digest& key, std::string_view bytes, uint64_t rank) {
  implementation_->put(key, bytes, rank);
}

void PackStore::flush() { implementation_->flush(); }
void PackStore::abandon() { implementation_->abandon(); }
void PackStore::remove(const fs::path& folder) { remove_own_files(folder, kExtension); }

}  // namespace plunge
