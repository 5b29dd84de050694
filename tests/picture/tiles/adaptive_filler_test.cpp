#include "picture/tiles/adaptive_filler.h"

#include <random>

#include "iterate/sampler/oracle.h"

namespace plunge {
namespace {

TEST(AdaptiveFiller, IteratesExactlyOrInterpolatesClosely) {
  std::mt19937 random(13);
  Samplers samplers;
  const View view = View::at(point("-0.745", "0.113"), 0.01);
  const Grid even = Grid::of_level(samplers.get({}, view), view.anchor, 2, 15, {});
  const auto all = std::make_unique<RawTile>(), some = std::make_unique<RawTile>();
  size_t interpolated = 0, far_off = 0;
  constexpr size_t kTiles = 24;
  for (size_t i = 0; i < kTiles; ++i) {
    const TileIndex index{static_cast<int64_t>(random() % 17) - 8, static_cast<int64_t>(random() % 17) - 8};
    fill_tile({even}, index, 500, {}, *all, {});
    fill_tile({even.adaptive(4)}, index, 500, {}, *some, {});
    for (size_t at = 0; at < kTileSamples; ++at) {
      const double exact = quantised_count(all->counts[at]), count = some->counts[at];
      if (!some->interpolated[at]) {
        ASSERT_TRUE(count == exact || (!std::isfinite(count) && !std::isfinite(exact))) << i << " " << at;
        continue;
      }
      ASSERT_TRUE(std::isfinite(count));
      ++interpolated;
      far_off += std::abs(count - exact) < 0.5 ? 0 : 1;
    }
  }
  EXPECT_GT(interpolated, kTiles * kTileSamples / 10);
  EXPECT_LT(far_off, interpolated / 200);
}

TEST(Tile, KeepsWhichSamplesWereInterpolated) {
  const auto raw = std::make_unique<RawTile>();
  raw->counts.fill(7);
  for (const size_t at : {size_t{0}, size_t{9}, kTileSamples - 1}) raw->interpolated.set(at);
  const Tile read(Tile(*raw, {}, 100).to_record());
  for (size_t at = 0; at < kTileSamples; ++at) ASSERT_EQ(read.is_interpolated(at), raw->interpolated[at]) << at;
}

}  // namespace
}  // namespace plunge
