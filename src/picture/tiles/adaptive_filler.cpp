#include "picture/tiles/adaptive_filler.h"

#include <cassert>

namespace plunge {
namespace {

// Which cells of a tile are smooth, at one spacing of their corners. A cell is judged by its corners and the ring about
// them, since a filament may pass midway between two equal counts.
class SmoothCells {
 public:
  SmoothCells(const RawTile& raw, int step) : side_(kTileSide / step) {
    for (int y = 0; y < side_; ++y) {
      std::array<double, kMostSide + 3> counts{};  // With the first and the last repeated.
      for (int x = 0; x < side_ + 3; ++x) {
        const double count = raw.counts[(y * kTileSide + std::clamp(x - 1, 0, side_ - 1)) * step];
        counts[x] = count < HUGE_VAL ? count : HUGE_VAL;
      }
      for (int x = 0; x < kMostSide; ++x) {
        least_[y][x] = lesser(lesser(counts[x], counts[x + 1]), lesser(counts[x + 2], counts[x + 3]));
        most_[y][x] = greater(greater(counts[x], counts[x + 1]), greater(counts[x + 2], counts[x + 3]));
      }
    }
  }

  // The last cells of a tile have no far corners.
  bool has(int x, int y) const {
    if (x + 1 == side_ || y + 1 == side_) return false;
    const int above = std::max(0, y - 1), below = std::min(side_ - 1, y + 2);
    const double least = lesser(lesser(least_[above][x], least_[y][x]), lesser(least_[y + 1][x], least_[below][x]));
    const double most = greater(greater(most_[above][x], most_[y][x]), greater(most_[y + 1][x], most_[below][x]));
    return most - least < kSmoothRange;
  }

 private:
  static constexpr int kMostSide = kTileSide / 2;
  // By value, which the compiler can vectorise.
  static double lesser(double a, double b) { return a < b ? a : b; }
  static double greater(double a, double b) { return a > b ? a : b; }

  int side_;
  std::array<std::array<double, kMostSide>, kMostSide> least_, most_;  // Of four corners along a row.
};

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
      const SmoothCells smooth(raw_, step);
      const int half = step / 2;
      for (int row = 0, y = 0; y < kTileSide; ++row, y += step) {
        for (int column = 0, x = 0; x < kTileSide; ++column, x += step) {
          if (smooth.has(column, row)) {
            interpolate_cell(index_of(x, y), half);
            continue;
          }
          want(x + half, y);
          want(x, y + half);
          want(x + half, y + half);
        }
      }
      iterate_wanted();
    }
    return seconds_;
  }

 private:
  static constexpr int kHalfSide = kTileSide / 2;

  // The only channel that such a grid can have. It is measured per step.
  static constexpr std::array kGradientPlanes{plane_number(Channel::kGradient, 0), plane_number(Channel::kGradient, 1)};

  static size_t index_of(int x, int y) { return y * kTileSide + x; }
  // Keeps its memory.
  static void empty(Patch& patch) {
    for (std::vector<double>* column : {&patch.x, &patch.y, &patch.id}) column->clear();
  }

  // Fills in the middle of a cell, and those of its top and left sides.
  void interpolate_cell(size_t corner, size_t half) {
    const size_t right = half, down = half * kTileSide;
    const auto interpolate = [&](auto* plane, const auto& round) {
      const auto a = plane[0], b = plane[2 * right], c = plane[2 * down], d = plane[2 * right + 2 * down];
      plane[right] = round((a + b) / 2);
      plane[down] = round((a + c) / 2);
      plane[right + down] = round(((a + b) + (c + d)) / 4);
    };
    interpolate(&raw_.counts[corner], [](double count) { return quantised_count(count); });
    for (const size_t number : planes_) interpolate(raw_.plane(number) + corner, std::identity());
    for (const size_t offset : {right, down, right + down}) raw_.interpolated[corner + offset] = true;
  }

  // Takes a sample from a neighbouring level, or notes it for its owner's batch; see fill_tile().
  void want(int x, int y) {
    const size_t to = index_of(x, y);
    if (copy_iterated(even_, to, 1, to)) return;
    if (!shows_all_ && !grid_.shows(index_, to)) return raw_.leave_out(to, grid_.channels);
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
    for (const size_t number : planes_) raw_.plane(number)[to] = donor->plane(number)[from] * step_ratio;
    return true;
  }

  // Counts are rounded as a tile would, so that it does not matter whether they came from one.
  void iterate_wanted() {
    thread_local std::array<Patch, 4> patches;
    Batch batch = grid_.batch(index_, dwell_);
    for (int i = 0; i < 4; ++i) {
      empty(patches[i]);
      for (const size_t to : wanted_[i]) add_sample(patches[i], to);
      if (!wanted_[i].empty()) batch.patches.push_back(&patches[i]);
    }
    if (!batch.patches.empty()) seconds_ += grid_.sample(batch, raw_.results(grid_.channels), task_);
    for (std::vector<size_t>& samples : wanted_) {
      for (const size_t to : samples) raw_.counts[to] = quantised_count(raw_.counts[to]);
      samples.clear();
    }
    if (wanted_of_coarser_.empty()) return;

    thread_local const auto owner = std::make_unique<RawTile>();
    Patch& patch = patches[0];
    empty(patch);
    for (const auto& [from, to] : wanted_of_coarser_) add_sample(patch, from);
    batch = level_.coarser->batch(quadrant_.tile, dwell_);
    batch.patches = {&patch};
    seconds_ += grid_.sample(batch, owner->results(grid_.channels), task_);
    for (const auto& [from, to] : wanted_of_coarser_) {
      raw_.counts[to] = quantised_count(owner->counts[from]);
      for (const size_t number : planes_) raw_.plane(number)[to] = owner->plane(number)[from] / 2;
    }
    wanted_of_coarser_.clear();
  }

  const Level& level_;
  const Grid& grid_;
  const TileIndex index_{};
  const bool shows_all_ = grid_.shows_all(index_);
  const int64_t dwell_;
  RawTile& raw_;
  const Task& task_;
  const std::span<const size_t> planes_ = std::span(kGradientPlanes).first(grid_.channels.planes());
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
