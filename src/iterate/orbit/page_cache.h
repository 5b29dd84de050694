#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>

#include "iterate/orbit/orbit_page.h"

namespace plunge {

// The pages of an orbit that were used last, up to a size. Safe across threads; one builds a page while others wait.
class PageCache {
 public:
  using Build = std::function<OrbitPage(size_t number)>;

  PageCache(Build build, size_t most_bytes) : build_(std::move(build)), most_bytes_(most_bytes) {}

  std::shared_ptr<const OrbitPage> get(size_t number);

 private:
  struct Entry {
    size_t number = 0;
    size_t bytes = 0;  // Its share of bytes_.
    std::mutex building;
    std::optional<OrbitPage> page;
  };
  using Entries = std::list<std::shared_ptr<Entry>>;

  std::shared_ptr<Entry> touch(size_t number);
  void account_for(Entry& entry, size_t bytes);

  Build build_;
  size_t most_bytes_, bytes_ = 0;
  std::mutex mutex_;
  Entries recent_;  // The latest first.
  std::unordered_map<size_t, Entries::iterator> by_number_;
};

}  // namespace plunge
