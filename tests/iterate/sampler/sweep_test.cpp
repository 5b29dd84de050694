#include <thread>

#include "iterate/sampler/oracle.h"
#include "support/memory_store.h"
#include "support/sanitized.h"

namespace plunge {
namespace {

// From rust-fractal's location "super dense". Its orbits are chaotic for millions of steps, and no BLA helps.
const View kDenseView = View::at(point("-1.941512096352034463944", "0.0066349874011302470652"), floatexp("1.3e-16"));

// Some of the points of a square of 16 x 16.
struct Sampled {
  static constexpr int kSide = 16, kPoints = kSide * kSide;

  Sampled(Sampler& sampler, const View& view, int64_t dwell, int first, int stride, Channels channels = {},
          const Task& task = {}) {
    Patch patch{0, kSide * 0.71, {}, {}, {}};
    for (int i = first; i < kPoints; i += stride) {
      const int row = i / kSide;
      patch.x.push_back(i % kSide - 7.5);
      patch.y.push_back(row - 7.5);
      patch.id.push_back(i);
    }
    const Batch batch{view.offset, {view.radius * 2 / kSide, 0}, patch.radius, {&patch}, dwell};
    seconds = sampler.sample(batch, {counts, channels, planes}, task);
    for (double& count : counts) count = std::isfinite(count) ? count : HUGE_VAL;
  }

  std::vector<double> counts = std::vector<double>(kPoints);
  std::vector<float> planes = std::vector<float>(kPoints * kChannelPlanes);
  double seconds = 0;
};

// Alone, a point crosses many checkpoints in one move. In a crowd it is regrouped at nearly each.
TEST(Sweep, GivesAPointTheSameBitsAloneAsInACrowd) {
  const Formula hybrid = hybrid_of({"sqr", "absx absy sqr", "sqr mul"});
  const std::array<std::pair<Formula, View>, 5> cases = {
      {{{}, View::at(kSeahorse, floatexp("3e-32"))},
       {{}, View::at(point("0", "1"), floatexp("1e-400"))},
       {hybrid, dive(hybrid, 1e-20, 4000)},
       {{kFamilies[1]}, dive({kFamilies[1]}, 1e-20, 4000)},
       {{.julia = point("-0.4", "-0.62")}, dive({.julia = point("-0.4", "-0.62")}, 1e-20, 4000)}}};
  for (const auto& [formula, view] : cases) {
    Samplers samplers;
    const auto sampler = samplers.get(formula, view);
    const Sampled all(*sampler, view, 200'000, 0, 1);
    EXPECT_LT(std::ranges::count(all.counts, HUGE_VAL), Sampled::kPoints * 3 / 4);
    for (const int stride : {7, 100, 256}) {
      const Sampled some(*sampler, view, 200'000, 5, stride);
      for (int i = 5; i < Sampled::kPoints; i += stride) ASSERT_EQ(some.counts[i], all.counts[i]) << stride << " " << i;
    }
  }
}

// A sweep first looks in the store once it has proved slow. This one stops it then, or a little later.
class StoppingStore : public MemoryStore {
 public:
  Task stop_after(std::chrono::milliseconds delay) {
    delay_ = delay;
    source_ = {};
    return {source_.get_token()};
  }
  std::optional<std::string> get(const Digest& key) override {
    if (const auto delay = std::exchange(delay_, std::nullopt)) {
      stopper_ = std::jthread([delay, source = source_]() mutable {
        std::this_thread::sleep_for(*delay);
        source.request_stop();
      });
      if (delay->count() == 0) stopper_.join();
    }
    return MemoryStore::get(key);
  }

 private:
  std::optional<std::chrono::milliseconds> delay_;
  std::stop_source source_;
  std::jthread stopper_;
};

TEST(Sweep, ResumesWithTheSameBitsWhereverItWasStopped) {
  if (kSanitized) GTEST_SKIP() << "A batch must take billions of steps before it is stored.";
  using std::chrono::milliseconds;
  constexpr int64_t kDwell = 4'000'000;
  const Channels channels{Channel::kGradient, Channel::kStripe};
  Samplers plain;
  const Sampled unbroken(*plain.get({}, kDenseView), kDenseView, kDwell, 0, 1, channels);

  StoppingStore store;
  Samplers samplers(&store);
  const auto sample = [&](int stride, const Task& task) {
    return Sampled(*samplers.get({}, kDenseView), kDenseView, kDwell, 0, stride, channels, task);
  };
  sample(Sampled::kPoints, {});  // After this the reference orbit is done with the store.
  ASSERT_THROW(sample(1, store.stop_after(milliseconds(0))), Cancelled);
  try {
    sample(1, store.stop_after(milliseconds(30)));
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): a fast machine may finish first.
  }
  const Sampled resumed = sample(1, {});
  // This one would be stopped if it did not find all its work done.
  const Sampled finished = sample(1, store.stop_after(milliseconds(0)));
  for (const Sampled* run : {&resumed, &finished}) {
    EXPECT_EQ(run->counts, unbroken.counts);
    EXPECT_EQ(run->planes, unbroken.planes);
    EXPECT_EQ(run->seconds, unbroken.seconds);
  }
}

}  // namespace
}  // namespace plunge
