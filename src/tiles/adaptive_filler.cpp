#include "tiles/adaptive_filler.h"

#include <cassert>

namespace plunge {
namespace {

class AdaptiveFiller {
 public:
  AdaptiveFiller(const Level& level, TileIndex index, int64_t dwell, const TileFinder& find, RawTile& raw,
                 const Task& task)
      : level_(level), grid_(level.grid), index_(index), dwell_(dwell), raw_(raw), task_(task) {
    if (!level.coarser || !level.finer) return;
    const auto donor = [&](const Grid& grid, TileIndex at) {
      const Tile* tile = find(grid.key(at));
      return tile != nullptr && tile->channels().contains(grid_.channels) ? tile : nullptr;
    };
    quadrant_ = quadrant_of(grid_, index, *level.coarser);
    coarser_ = donor(*level.coarser, quadrant_.tile);
    for (int i = 0; i < 4; ++i) finer_[i] = donor(*level.finer, tile_of(*level.finer, {index, i % 2, i / 2}, grid_));
  }

  AdaptiveFiller(const Level& level, const Tile& even, RawTile& raw, const Task& task)
      : level_(level), grid_(level.grid), dwell_(even.dwell()), raw_(raw), task_(task), even_(&even) {}

  double fill() {
    raw_.interpolated.reset();
    for (int y = 0; y < kTileSide; y += grid_.stride)
      for (int x = 0; x < kTileSide; x += grid_.stride) want(x, y);
    iterate_wanted();
    for (int step = grid_.stride; step > 1; step /= 2) {
      for (int y = 0; y < kTileSide; y += step)
        for (int x = 0; x < kTileSide; x += step) refine_cell(x, y, step);
      iterate_wanted();
    }
    return seconds_;
  }

 private:
  static constexpr int kHalfSide = kTileSide / 2;

  static size_t index_of(int x, int y) { return y * kTileSide + x; }

  // Fills in the middle of a cell, and those of its top and left sides. The last cells of a tile have no far corners.
  void refine_cell(int x, int y, int step) {
    const int half = step / 2;
    const bool smooth = x + step < kTileSide && y + step < kTileSide && is_smooth(x, y, step);
    for (const auto& [right, down] : {std::pair{half, 0}, {0, half}, {half, half}}) {
      if (!smooth) {
        want(x + right, y + down);
        continue;
      }
      const size_t to = index_of(x + right, y + down);
      const auto mean = [&, right = right, down = down](const auto* plane) {
        return ((plane[index_of(x, y)] + plane[index_of(x + 2 * right, y)]) +
                (plane[index_of(x, y + 2 * down)] + plane[index_of(x + 2 * right, y + 2 * down)])) /
               4;
      };
      raw_.counts[to] = quantised_count(mean(raw_.counts.data()));
      grid_.channels.for_each_plane(
          [&](const ChannelInfo&, size_t number) { raw_.plane(number)[to] = mean(raw_.plane(number)); });
      raw_.interpolated.set(to);
    }
  }

  // Judged by the cell's corners and the ring about them, since a filament may pass midway between two equal counts.
  bool is_smooth(int x, int y, int step) const {
    const double first = raw_.counts[index_of(x, y)];
    double least = first, most = first;
    for (int row = std::max(0, y - step); row <= y + 2 * step && row < kTileSide; row += step) {
      for (int column = std::max(0, x - step); column <= x + 2 * step && column < kTileSide; column += step) {
        const double count = raw_.counts[index_of(column, row)];
        if (!(std::abs(count - first) < kSmoothRange)) return false;
        least = std::min(least, count);
        most = std::max(most, count);
      }
    }
    return most - least < kSmoothRange;
  }

  // Takes a sample from a neighbouring level, or notes it for its owner's batch; see fill_tile().
  void want(int x, int y) {
    const size_t to = index_of(x, y);
    if (copy_iterated(even_, to, 1, to)) return;
    if (!grid_.shows(index_, to)) return raw_.leave_out(to, grid_.channels);
    const int quadrant = y / kHalfSide * 2 + x / kHalfSide;
    const bool odd = (x | y) % 2 != 0, sixteenth = (x | y) % 4 == 0;
    if (level_.coarser && !odd && !sixteenth) {
      const size_t from = index_of(quadrant_.right * kHalfSide + x / 2, quadrant_.lower * kHalfSide + y / 2);
      if (!copy_iterated(coarser_, from, 0.5F, to)) wanted_of_coarser_.emplace_back(from, to);
    } else if (!odd || !copy_iterated(finer_[quadrant], index_of(x % kHalfSide * 2, y % kHalfSide * 2), 2, to)) {
      wanted_[quadrant].push_back(to);
    }
  }

  bool copy_iterated(const Tile* donor, size_t from, float step_ratio, size_t to) {
    if (donor == nullptr || donor->is_interpolated(from)) return false;
    raw_.counts[to] = donor->count(from);
    if (std::isnan(raw_.counts[to]) && donor->dwell() < dwell_) return false;
    grid_.channels.for_each_plane([&](const ChannelInfo& info, size_t number) {
      raw_.plane(number)[to] = donor->plane(number)[from] * (info.per_step ? step_ratio : 1);
    });
    return true;
  }

  // Counts are rounded as a tile would, so that it does not matter whether they came from one.
  void iterate_wanted() {
    std::array<Patch, 4> patches;
    Batch batch = grid_.batch(index_, dwell_);
    for (int i = 0; i < 4; ++i) {
      for (const size_t to : wanted_[i]) add_sample(patches[i], to);
      if (!wanted_[i].empty()) batch.patches.push_back(&patches[i]);
    }
    if (!batch.patches.empty()) seconds_ += grid_.sampler->sample(batch, raw_.results(grid_.channels), task_);
    for (std::vector<size_t>& samples : wanted_) {
      for (const size_t to : samples) raw_.counts[to] = quantised_count(raw_.counts[to]);
      samples.clear();
    }
    if (wanted_of_coarser_.empty()) return;

    thread_local const auto owner = std::make_unique<RawTile>();
    Patch patch;
    for (const auto& [from, to] : wanted_of_coarser_) add_sample(patch, from);
    batch = level_.coarser->batch(quadrant_.tile, dwell_);
    batch.patches = {&patch};
    seconds_ += grid_.sampler->sample(batch, owner->results(grid_.channels), task_);
    for (const auto& [from, to] : wanted_of_coarser_) {
      raw_.counts[to] = quantised_count(owner->counts[from]);
      grid_.channels.for_each_plane([&, from = from, to = to](const ChannelInfo& info, size_t number) {
        raw_.plane(number)[to] = owner->plane(number)[from] * (info.per_step ? 0.5F : 1);
      });
    }
    wanted_of_coarser_.clear();
  }

  const Level& level_;
  const Grid& grid_;
  const TileIndex index_{};
  const int64_t dwell_;
  RawTile& raw_;
  const Task& task_;
  Quadrant quadrant_{};
  const Tile *even_ = nullptr, *coarser_ = nullptr;
  std::array<const Tile*, 4> finer_{};
  std::array<std::vector<size_t>, 4> wanted_;                 // By quadrant.
  std::vector<std::pair<size_t, size_t>> wanted_of_coarser_;  // Its index there, and here.
  double seconds_ = 0;
};

}  // namespace

double fill_tile_adaptively(const Level& level, TileIndex index, int64_t dwell, const TileFinder& find, RawTile& raw,
                            const Task& task) {
  assert(std::has_single_bit(static_cast<unsigned>(level.grid.stride)));
  assert(Channels{Channel::kGradient}.contains(level.grid.channels));
  return AdaptiveFiller(level, index, dwell, find, raw, task).fill();
}

void thin_tile(const Level& level, const Tile& even, RawTile& raw) { AdaptiveFiller(level, even, raw, Task()).fill(); }

}  // namespace plunge
