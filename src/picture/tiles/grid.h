#pragma once

#include <cstdint>
#include <memory>

#include "core/base/size.h"
#include "iterate/sampler/sampler.h"

namespace plunge {

inline constexpr int64_t kTileSide = 64;
inline constexpr size_t kTileSamples = kTileSide * kTileSide;

struct TileIndex {
  int64_t column = 0, row = 0;
};

// Sample points in the plane, cut into square tiles. Sample (x, y) lies at anchor + origin + skew(step (x - i y)).
struct Grid {
  static constexpr Range kEverywhere{INT64_MIN / 2, INT64_MAX / 2};

  std::shared_ptr<Sampler> sampler;
  ComplexExp origin, step;
  Skew skew{};
  Channels channels;
  // Of its tiles without and with the gradient.
  StoredKey id, id_with_gradient;
  int stride = 1;  // In smooth places only one sample in so many is iterated, each way.
  // Samples beyond these are never seen. They are not iterated, and count as inside.
  Range columns = kEverywhere, rows = kEverywhere;

  // A picture's own pixels and `margin` more all round, each split into `split` x `split` samples.
  static Grid of_pixels(const std::shared_ptr<Sampler>& sampler, const View& view, Size size, int margin, int split,
                        Channels channels);
  // A pixelation level, whose step is pixelation^-level. Its samples are fixed in the plane whatever the anchor, so
  // that a change of anchor does not show; tiles count from the one that holds the anchor.
  static Grid of_level(const std::shared_ptr<Sampler>& sampler, const Point& anchor, double pixelation, int64_t level,
                       Channels channels, const Skew& skew = {});

  // The same points, with a stride above 1 and keys of their own.
  Grid adaptive(int smooth_stride) const;

  // The position of an offset from the anchor.
  GridPoint locate(const ComplexExp& offset) const;
  // Whether a tile's sample, or all of them, can be seen.
  bool shows(TileIndex tile, size_t index) const;
  bool shows_all(TileIndex tile) const { return shows(tile, 0) && shows(tile, kTileSamples - 1); }
  // A batch about a tile's centre, with no patches yet.
  Batch batch(TileIndex tile, int64_t dwell) const;
  // Iterates such a batch, as Sampler::sample() does.
  double sample(const Batch& batch, const Results& results, const Task& task) const;
  // As Sampler's, for these samples.
  int64_t sound_older_dwell(int64_t dwell, const Task& task) const;
  // Names a tile, whatever its channels.
  Digest key(TileIndex tile) const;
  // The key of the record of its counts.
  StoredKey stored_key(TileIndex tile, bool with_gradient = false) const;
};

// A level, and with pixelation 2 the neighbours that it shares samples with.
struct Level {
  Grid grid;
  std::optional<Grid> coarser{}, finer{};
  std::optional<Grid> even{};  // For an adaptive grid, the one that it was made from.
};

// Where a tile lies in the level of half its resolution.
struct Quadrant {
  TileIndex tile;
  int right, lower;  // 0 or 1.
};
Quadrant quadrant_of(const Grid& fine, TileIndex tile, const Grid& coarse);
TileIndex tile_of(const Grid& fine, const Quadrant& quadrant, const Grid& coarse);

}  // namespace plunge
