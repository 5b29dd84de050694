#include "iterate/orbit/page_cache.h"

namespace plunge {

std::shared_ptr<const OrbitPage> PageCache::get(size_t number) {
  const std::shared_ptr<Entry> entry = touch(number);
  const std::scoped_lock lock(entry->building);
  if (!entry->page) {
    entry->page = build_(number);
    account_for(*entry, entry->page->bytes());
  }
  return {entry, &*entry->page};
}

std::shared_ptr<PageCache::Entry> PageCache::touch(size_t number) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = by_number_.find(number); found != by_number_.end()) {
    recent_.splice(recent_.begin(), recent_, found->second);
  } else {
    recent_.push_front(std::make_shared<Entry>());
    recent_.front()->number = number;
    by_number_[number] = recent_.begin();
  }
  return recent_.front();
}

void PageCache::account_for(Entry& entry, size_t bytes) {
  const std::scoped_lock lock(mutex_);
  const auto found = by_number_.find(entry.number);
  if (found == by_number_.end() || found->second->get() != &entry) return;  // Dropped while it was being built.
  bytes_ += entry.bytes = bytes;
  while (bytes_ > most_bytes_ && recent_.size() > 1) {
    bytes_ -= recent_.back()->bytes;
    by_number_.erase(recent_.back()->number);
    recent_.pop_back();
  }
}

}  // namespace plunge
