#include "picture/density/histogram.h"

#include <algorithm>

namespace plunge {
namespace {

// Doubles a grid's sides, sharing out each value bilinearly.
std::vector<float> spread(const std::vector<float>& coarse, int64_t width) {
  const int64_t height = std::ssize(coarse) / width;
  const auto neighbour = [](int64_t fine, int64_t count) {
    return std::clamp<int64_t>(fine / 2 + fine % 2 * 2 - 1, 0, count - 1);
  };
  std::vector<float> fine(4 * coarse.size());
  for (int64_t y = 0; y < 2 * height; ++y) {
    const float *near = &coarse[y / 2 * width], *far = &coarse[neighbour(y, height) * width];
    for (int64_t x = 0; x < 2 * width; ++x) {
      const int64_t beside = neighbour(x, width);
      fine[2 * width * y + x] = (9 * near[x / 2] + 3 * (near[beside] + far[x / 2]) + far[beside]) / 64;
    }
  }
  return fine;
}

}  // namespace

Histogram::Histogram(Size size, int tiers, int coarsest) : size_(size), coarsest_(coarsest) {
  uint32_t total = 0;
  for (int tier = 0; tier < tiers; ++tier) {
    for (int level = 0; level <= coarsest; ++level) {
      grids_.push_back({total, static_cast<uint32_t>(size.width >> level), static_cast<uint32_t>(level)});
      total += size.area() >> 2 * level;
    }
  }
  bins_.resize(total);
}

std::vector<float> Histogram::flattened(int tier) const {
  std::vector<float> values(size_.area() >> 2 * coarsest_);
  for (int level = coarsest_; level >= 0; --level) {
    const Grid here = grid(tier, level);
    for (size_t i = 0; i < values.size(); ++i) values[i] += static_cast<float>(bins_[here.offset + i]);
    if (level > 0) values = spread(values, here.width);
  }
  return values;
}

void Histogram::Adder::hand_in(size_t part, bool wait) {
  std::unique_lock lock(histogram_->locks_[part].mutex, std::try_to_lock);
  if (!lock && !wait) return;
  if (!lock) lock.lock();
  for (const Entry& entry : waiting_[part]) histogram_->bins_[entry.bin] += static_cast<int64_t>(entry.amount);
  waiting_[part].clear();
}

void Histogram::Adder::flush() {
  for (size_t part = 0; part < kParts; ++part) hand_in(part, true);
}

}  // namespace plunge
