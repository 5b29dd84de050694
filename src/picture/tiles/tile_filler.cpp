#include "picture/tiles/tile_filler.h"

#include <numbers>

#include "picture/tiles/adaptive_filler.h"

namespace plunge {
namespace {

constexpr int kHalf = kTileSide / 2;

// A quadrant's samples, in the subsets that are iterated together.
struct QuadrantPatches {
  Patch all, odd, sixteenth, owned;
};

const QuadrantPatches& patches_of(int right, int lower) {
  static const auto quadrants = [] {
    std::array<QuadrantPatches, 4> made;
    for (int index = 0; index < kTileSide * kTileSide; ++index) {
      const int x = index % kTileSide, y = index / kTileSide;
      const auto add = [index](Patch& patch) { add_sample(patch, index); };
      QuadrantPatches& quadrant = made[y / kHalf * 2 + x / kHalf];
      const bool odd = (x | y) % 2 != 0, sixteenth = (x | y) % 4 == 0;
      add(quadrant.all);
      if (odd) add(quadrant.odd);
      if (sixteenth) add(quadrant.sixteenth);
      if (odd || sixteenth) add(quadrant.owned);
    }
    return made;
  }();
  return quadrants[lower * 2 + right];
}

// The index in a fine tile of a sample in the coarse quadrant that it covers.
size_t fine_index(size_t coarse) { return coarse / kTileSide % kHalf * 2 * kTileSide + coarse % kHalf * 2; }

// Copies the channels of the samples that two levels share. `plane(number)` gives the donor's planes.
template <class PlaneOf>
void copy_channels(const PlaneOf& plane, bool donor_is_finer, const Patch& odd, Channels channels, RawTile& raw) {
  channels.for_each_plane([&](const ChannelInfo& info, size_t number) {
    const float scale = !info.per_step ? 1.0F : donor_is_finer ? 2.0F : 0.5F;
    const float* from = plane(number);
    float* to = raw.plane(number);
    for (const double id : odd.id) {
      const auto coarse = static_cast<size_t>(id), fine = fine_index(coarse);
      to[donor_is_finer ? coarse : fine] = from[donor_is_finer ? fine : coarse] * scale;
    }
  });
}

// Copies the samples that two levels share. Returns false if the donor lacks a channel, or if its dwell was too low for
// one of them.
bool copy_shared(const Tile* donor, bool donor_is_finer, const Patch& odd, int64_t dwell, Channels channels,
                 RawTile& raw) {
  if (donor == nullptr || !donor->channels().contains(channels)) return false;
  // A channel with a record of its own may have been iterated less far than the counts.
  if (donor->dwell() < dwell && !Channels{Channel::kGradient}.contains(channels)) return false;
  for (const double id : odd.id) {
    const auto coarse = static_cast<size_t>(id);
    const size_t from = donor_is_finer ? fine_index(coarse) : coarse, to = donor_is_finer ? coarse : fine_index(coarse);
    raw.counts[to] = donor->count(from);
    if (std::isnan(raw.counts[to]) && donor->dwell() < dwell) return false;
  }
  copy_channels([donor](size_t number) { return donor->plane(number); }, donor_is_finer, odd, channels, raw);
  return true;
}

double fill_from_coarser(const Grid& grid, const Grid& coarser, TileIndex index, int64_t dwell, const TileFinder& find,
                         RawTile& raw, const Task& task) {
  const Quadrant quadrant = quadrant_of(grid, index, coarser);
  const Patch& odd = patches_of(quadrant.right, quadrant.lower).odd;
  if (copy_shared(find(coarser.key(quadrant.tile)), false, odd, dwell, grid.channels, raw)) return 0;
  thread_local const auto owner = std::make_unique<RawTile>();
  Batch batch = coarser.batch(quadrant.tile, dwell);
  batch.patches = {&odd};
  const double seconds = coarser.sample(batch, owner->results(grid.channels), task);
  for (const double id : odd.id) {
    const auto coarse = static_cast<size_t>(id);
    raw.counts[fine_index(coarse)] = owner->counts[coarse];
  }
  copy_channels([](size_t number) { return owner->plane(number); }, false, odd, grid.channels, raw);
  return seconds;
}

// For a tile on the edge of a picture's own grid.
double fill_shown_part(const Grid& grid, TileIndex index, int64_t dwell, RawTile& raw, const Task& task) {
  std::array<Patch, 4> patches;
  for (size_t sample = 0; sample < kTileSamples; ++sample) {
    const size_t quadrant = sample / kTileSide / kHalf * 2 + sample % kTileSide / kHalf;
    grid.shows(index, sample) ? add_sample(patches[quadrant], sample) : raw.leave_out(sample, grid.channels);
  }
  Batch batch = grid.batch(index, dwell);
  for (const Patch& patch : patches)
    if (!patch.id.empty()) batch.patches.push_back(&patch);
  return grid.sample(batch, raw.results(grid.channels), task);
}

}  // namespace

void add_sample(Patch& patch, size_t index) {
  constexpr double kMiddle = (kTileSide - 1) / 2.0;
  const auto x = static_cast<int>(index % kTileSide), y = static_cast<int>(index / kTileSide);
  patch.center = {x < kHalf ? -kHalf / 2.0 : kHalf / 2.0, y < kHalf ? kHalf / 2.0 : -kHalf / 2.0};
  patch.radius = kHalf / std::numbers::sqrt2;
  patch.x.push_back(x - kMiddle);
  patch.y.push_back(kMiddle - y);
  patch.id.push_back(static_cast<double>(index));
}

double fill_tile(const Level& level, TileIndex index, int64_t dwell, const TileFinder& find, RawTile& raw,
                 const Task& task) {
  const Grid& grid = level.grid;
  if (grid.stride > 1) return fill_tile_adaptively(level, index, dwell, find, raw, task);
  raw.interpolated.reset();
  if (!grid.shows_all(index)) return fill_shown_part(grid, index, dwell, raw, task);
  Batch batch = grid.batch(index, dwell);
  for (int lower = 0; lower < 2; ++lower) {
    for (int right = 0; right < 2; ++right) {
      const QuadrantPatches& patches = patches_of(right, lower);
      if (!level.finer) {
        batch.patches.push_back(&patches.all);
        continue;
      }
      const Tile* finer = find(level.finer->key(tile_of(*level.finer, {index, right, lower}, grid)));
      const bool copied = copy_shared(finer, true, patches.odd, dwell, grid.channels, raw);
      batch.patches.push_back(copied ? &patches.sixteenth : &patches.owned);
    }
  }
  const double seconds = grid.sample(batch, raw.results(grid.channels), task);
  return seconds + (level.coarser ? fill_from_coarser(grid, *level.coarser, index, dwell, find, raw, task) : 0);
}

}  // namespace plunge
