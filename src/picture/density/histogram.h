#pragma once

#include <array>
#include <mutex>
#include <span>
#include <vector>

#include "core/base/size.h"

namespace plunge {

// Sums of hits in tiers of pixels. They are whole numbers, so the order of adding changes no bit.
//
// Each tier has coarser levels, each half as fine, for hits too heavy for one pixel. Such hits come from the
// countless specks of parameters that no map resolves; together those make a smooth haze, and singly, bright dots.
class Histogram {
 public:
  // The sides must be multiples of 2^coarsest.
  Histogram(Size size, int tiers, int coarsest);

  // Where one level of one tier lies.
  struct Grid {
    uint32_t offset = 0, width = 0, level = 0;

    uint32_t bin_of(uint32_t x, uint32_t y) const { return offset + (y >> level) * width + (x >> level); }
  };
  Grid grid(int tier, int level) const { return grids_[tier * (coarsest_ + 1) + level]; }
  int coarsest() const { return coarsest_; }
  std::span<int64_t> bins() { return bins_; }
  // A tier's pixels, with its coarser levels spread smoothly over them.
  std::vector<float> flattened(int tier) const;

  // One thread's way in. It sorts hits by the part of the histogram that they fall in, and adds a part's when it has
  // many and no other thread is there; so threads do not wait, and need no histogram of their own.
  class Adder {
   public:
    explicit Adder(Histogram& histogram) : histogram_(&histogram) {}
    void add(uint32_t bin, float amount) {
      const size_t part = bin / kBinsInARow % kParts;
      waiting_[part].push_back({bin, amount});
      if (waiting_[part].size() % kBatch == 0) hand_in(part, waiting_[part].size() >= kMostWaiting);
    }
    void flush();

   private:
    static constexpr size_t kBatch = 512, kMostWaiting = 16 * kBatch;
    struct Entry {
      uint32_t bin;
      float amount;
    };
    void hand_in(size_t part, bool wait);

    Histogram* histogram_;
    std::vector<std::vector<Entry>> waiting_{kParts};
  };

 private:
  // Parts are interleaved, so that a bright spot is shared among many.
  static constexpr size_t kParts = 256, kBinsInARow = 512;
  struct alignas(64) Lock {
    std::mutex mutex;
  };

  Size size_;
  int coarsest_;
  std::vector<Grid> grids_;
  std::vector<int64_t> bins_;
  std::vector<Lock> locks_{kParts};
};

}  // namespace plunge
