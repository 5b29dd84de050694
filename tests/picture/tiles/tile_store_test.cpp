#include "picture/tiles/tile_store.h"

#include "iterate/sampler/oracle.h"
#include "picture/tiles/tile_cache.h"
#include "support/memory_store.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

// Fetches one tile through a new cache, and returns how many points that iterated.
int64_t points_iterated(MemoryStore& store, Channels channels, int64_t dwell = 500) {
  Samplers samplers;
  const View view = View::at(point("-0.745", "0.113"), 0.01);
  const Level level{Grid::of_level(samplers.get({}, view), view.anchor, 2, 12, channels)};
  TileCache cache({.store = &store});
  const Tile* tile = cache.fetch(level, {.tiles = {{0, 0}}, .dwell = dwell}, {})[0];
  EXPECT_EQ(tile->channels(), channels);
  return samplers.samples();
}

TEST(TileStore, ServesWhatNeedsNoOtherChannel) {
  MemoryStore lit, plain;
  EXPECT_GT(points_iterated(lit, {Channel::kGradient}), 0);
  EXPECT_EQ(points_iterated(lit, {Channel::kGradient}), 0);
  EXPECT_EQ(points_iterated(lit, {}), 0);
  EXPECT_GT(points_iterated(lit, {}, 1000), 0);
  EXPECT_GT(points_iterated(plain, {}), 0);
  EXPECT_GT(points_iterated(plain, {Channel::kGradient}), 0);
}

TEST(TileStore, KeepsOtherArithmeticApart) {
  MemoryStore store;
  std::vector<Digest> fused_ids, unfused_ids;
  for_each_vector_target([&](bool fused) {
    const StoredKey key = Sampler::key_of({}, {});
    (fused ? fused_ids : unfused_ids).push_back(key.own());
    // All of them read what release 1.0.0 stored.
    EXPECT_EQ(key.all().back(), digest_of(1, Formula(), Point(), FloatExp(1)));
    if (!fused) points_iterated(store, {});
  });
  if (fused_ids.empty() || unfused_ids.empty()) GTEST_SKIP() << "this processor has only one arithmetic";
  EXPECT_EQ(fused_ids.front(), fused_ids.back());
  EXPECT_NE(fused_ids.front(), unfused_ids.front());
  EXPECT_GT(points_iterated(store, {}), 0);
}

TEST(StoredKey, FallsBackOnlyWhereItsOwnKeyMisses) {
  StoredKey sampler(digest_of("new"));
  sampler.fall_back_on(digest_of("old"));
  const StoredKey key = sampler.derived([](const Digest& id) { return digest_of(id, 7); });
  MemoryStore store;
  const auto always = [](std::string_view) { return true; };
  const auto never = [](std::string_view) { return false; };
  EXPECT_FALSE(key.find_in(&store, always));
  store.put(digest_of(digest_of("old"), 7), "old", 0);
  EXPECT_EQ(key.find_in(&store, always), "old");
  EXPECT_FALSE(key.find_in(&store, never));
  store.put(key.own(), "new", 0);
  EXPECT_EQ(key.find_in(&store, never), "new");
}

}  // namespace
}  // namespace plunge
