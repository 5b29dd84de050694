#include <gtest/gtest.h>

#include <random>

#include "video/cluster/shards.h"
#include "video/film/wording.h"
#include "video/pipeline/schedule.h"

namespace plunge {
namespace {

int64_t load_of(std::span<const SegmentCost> share) {
  int64_t load = share.empty() ? 0 : share.front().start;
  for (const SegmentCost& cost : share) load += cost.work;
  return load;
}

// By trying every cut.
int64_t best_worst_load(std::span<const SegmentCost> costs, int64_t count) {
  int64_t best = load_of(costs);
  for (size_t first = 1; count > 1 && first < costs.size(); ++first) {
    best = std::min(best, std::max(load_of(costs.first(first)), best_worst_load(costs.subspan(first), count - 1)));
  }
  return best;
}

TEST(Shares, CoverEverySegmentWithTheLeastWorstLoad) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<SegmentCost> costs(1 + random() % 10);
    for (SegmentCost& cost : costs)
      cost = {.work = 1 + static_cast<int64_t>(random() % (1 << random() % 12)), .start = trial};
    const auto count = static_cast<int64_t>(1 + random() % 6);
    const std::vector<Range> shares = cut_into_shares(costs, count);
    ASSERT_EQ(std::ssize(shares), count);
    int64_t end = 0, worst = 0;
    for (const Range share : shares) {
      EXPECT_EQ(share.first, end);
      EXPECT_TRUE(share.size() > 0 || std::ssize(costs) < count);
      worst = std::max(worst, load_of(std::span(costs).subspan(share.first, share.size())));
      end = share.end;
    }
    EXPECT_EQ(end, std::ssize(costs));
    EXPECT_EQ(worst, best_worst_load(costs, count));
  }
}

TEST(Schedule, DealsEachItemOnceAndSeldomJumps) {
  std::mt19937 random(3);
  Schedule schedule(1000, 4, 1);
  std::vector<int> dealt(1000);
  std::array<int64_t, 4> last{-1, 249, 499, 749};
  int jumps = 0;
  for (int lane = 0; const auto item = schedule.next(lane);
       lane = static_cast<int>(std::min<size_t>(3, random() % 9))) {
    ++dealt.at(*item);
    if (std::exchange(last[lane], *item) != *item - 1) ++jumps;
  }
  EXPECT_EQ(dealt, std::vector<int>(1000, 1));
  EXPECT_GT(jumps, 0);
  EXPECT_LT(jumps, 30);
}

TEST(Segments, LastFiveSecondsAtMostAndStartAtMultiples) {
  EXPECT_EQ(segment_length({30000, 1001}), 149);
  EXPECT_EQ(segment_length({60, 1}), 250);
  EXPECT_EQ(segment_length({1, 100}), 1);
  EXPECT_EQ(cut_at_multiples({7, 21}, 10), (std::vector<Range>{{7, 10}, {10, 20}, {20, 21}}));
  EXPECT_EQ(cut_into_segments({7, 34}, 10), (std::vector<Range>{{7, 20}, {20, 34}}));
  EXPECT_EQ(cut_into_segments({5, 25}, 10), (std::vector<Range>{{5, 10}, {10, 20}, {20, 25}}));
  EXPECT_EQ(cut_into_segments({9, 11}, 10), (std::vector<Range>{{9, 11}}));
}

TEST(Wording, RoundsUpIntoTheNextUnit) {
  EXPECT_EQ(duration_text(59.7), "1m 00s");
  EXPECT_EQ(duration_text(90'000), "1d 1h");
  EXPECT_EQ(bytes_text(1023 << 10), "1.0 MiB");
}

}  // namespace
}  // namespace plunge
