// How work is cut up, queued and stopped, none of which may change a count.
#include <latch>
#include <thread>

#include "iterate/opencl/launch_pacer.h"
#include "iterate/opencl/on_device.h"
#include "iterate/sampler/oracle.h"

namespace plunge {
namespace {

class Streams : public OnDevice {};

INSTANTIATE_TEST_SUITE_P(, Streams, testing::Values(Arithmetic::kDoubles), [](const auto&) { return "doubles"; });

// Every `stride`-th of a row of points across the view.
std::vector<double> row_of_counts(Sampler& sampler, const View& view, int64_t dwell, size_t count, size_t stride = 1,
                                  const Task& task = {}) {
  const double half = static_cast<double>(count) / 2;
  Patch patch{0, half + 1, {}, {}, {}};
  for (size_t i = 0; i < count; i += stride) {
    patch.x.push_back(static_cast<double>(i) - half);
    patch.y.push_back(0);
    patch.id.push_back(static_cast<double>(i));
  }
  std::vector<double> counts(count);
  sampler.sample({view.offset, {view.radius / half, 0}, patch.radius, {&patch}, dwell}, {counts}, task);
  return counts;
}

TEST_P(Streams, CountsDependOnNoOtherPointOrJob) {
  constexpr size_t kPoints = 5000, kStride = 97;  // More than fit a slot.
  Samplers samplers(nullptr, 0, device());
  const std::array views = {View::at(point("0", "1"), 1e-3), View::at(point("0", "1"), 1e-40)};
  std::array<std::vector<double>, 2> alone;
  for (size_t i = 0; i < 2; ++i) alone[i] = row_of_counts(*samplers.get({}, views[i]), views[i], 300, kPoints);
  samplers.get({}, views[0])->for_each_tile(40, [&](size_t job) {
    const View& view = views[job % 2];
    const std::vector<double> some = row_of_counts(*samplers.get({}, view), view, 300, kPoints, kStride + job);
    for (size_t i = 0; i < kPoints; i += kStride + job) ASSERT_TRUE(same_bits({some[i]}, {alone[job % 2][i]}));
  });
}

TEST_P(Streams, CountsDoNotDependOnTheDwell) {
  const View view = View::at(kSeahorse, floatexp("1e-24"));
  Samplers samplers(nullptr, 0, device());
  const auto sampler = samplers.get({}, view);
  std::vector<double> earlier(32, NAN);
  int kept = 0;
  // The orbit grows in between, and the device must not go on with its shorter copy.
  for (const int64_t dwell : {3000, 12'000, 20'000, 40'000, 200'000}) {
    const std::vector<double> counts = row_of_counts(*sampler, view, dwell, earlier.size());
    for (size_t i = 0; i < counts.size(); ++i) {
      kept += std::isfinite(earlier[i]) ? 1 : 0;
      ASSERT_TRUE(!std::isfinite(earlier[i]) || counts[i] == earlier[i]);
      ASSERT_FALSE(counts[i] > static_cast<double>(dwell) && std::isfinite(counts[i]));
    }
    earlier = counts;
  }
  EXPECT_GE(kept, 32);
}

TEST_P(Streams, AnOrbitMayBeLargerThanTheDevicesMemory) {
  // Each point steps through the pages of this orbit, of which the small heap holds few.
  const Formula formula{.power = 3};
  const View view = View::at(point("0.3849002", "0"), 1e-9);
  const auto counts_on = [&](const std::shared_ptr<Device>& device) {
    Samplers samplers(nullptr, 0, device);
    return row_of_counts(*samplers.get(formula, view), view, 20'000, 4);
  };
  const std::vector<double> counts = counts_on(device());
  EXPECT_GT(counts[0], 15'000);
  EXPECT_NEAR(counts[0], counts_on(nullptr)[0], 0.01);
  EXPECT_EQ(counts_on(device_with({.heap_bytes = 1 << 20})), counts);
  try {
    counts_on(device_with({.heap_bytes = 64 << 10}));
    ADD_FAILURE();
  } catch (const std::runtime_error& error) {
    EXPECT_NE(std::string(error.what()).find("the reference orbit needs more than"), std::string::npos);
  }
}

TEST_P(Streams, TheProcessorFinishesSlowPointsAndSaysSo) {
  std::vector<std::string> notes;
  const auto hasty = device_with({.note = [&](std::string_view line) { notes.emplace_back(line); }, .most_work = 200});
  const View view = View::at(point("-0.745", "0.113"), 0.01);
  const Square square({}, view, 1000, 32, {Channel::kGradient}, hasty);
  square.expect_exact(30);
  EXPECT_GT(square.device_samples, 200);
  EXPECT_LT(square.device_samples, 1800);
  ASSERT_EQ(notes.size(), 1);

  const Square fractional({.power = 2.5}, view, 100, 32, {}, hasty);
  EXPECT_EQ(fractional.device_samples, 0);
  EXPECT_TRUE(same_bits(fractional.counts, Square({.power = 2.5}, view, 100).counts));
  ASSERT_EQ(notes.size(), 2);
  EXPECT_NE(notes[1].find("fractional"), std::string::npos);
  // Only equal bits share a key.
  Samplers on_device(nullptr, 0, hasty), usual;
  EXPECT_EQ(on_device.get({.power = 2.5}, view)->id(), usual.get({.power = 2.5}, view)->id());
  EXPECT_NE(on_device.get({}, view)->id(), usual.get({}, view)->id());
}

TEST_P(Streams, AJobCanBeStopped) {
  // In this Julia set, points creep toward a parabolic point for ever.
  const View view = View::at(point("0", "0.1"), 0.1);
  Samplers samplers(nullptr, 0, device());
  const auto sampler = samplers.get({.julia = point("0.25", "0")}, view);
  std::stop_source source;
  const std::jthread stopper([&source] {
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    source.request_stop();
  });
  EXPECT_THROW(row_of_counts(*sampler, view, kLargestDwell, 4000, 1, {source.get_token()}), Cancelled);
}

TEST(LaunchPacer, SettlesOnShortLaunchesOnAnyDevice) {
  for (const double steps_a_second : {1e9, 3e10, 1e12}) {
    opencl::LaunchPacer pacer;
    constexpr int64_t kPoints = 200'000;
    const auto launch = [&](int64_t paused) {
      const double seconds = 1e-4 + static_cast<double>(paused) * pacer.allowance(kPoints) / steps_a_second;
      pacer.note(kPoints, paused, seconds);
      return seconds;
    };
    // Easy tiles must not talk it into a launch that hard ones would make too long.
    for (int round = 0; round < 50; ++round) launch(100);
    for (int round = 0; round < 30; ++round) ASSERT_LT(launch(kPoints), 2 * opencl::LaunchPacer::kSeconds);
    EXPECT_GT(launch(kPoints), opencl::LaunchPacer::kSeconds / 5);
  }
}

TEST(TileThreads, ManyWaitButFewRunAndAFailureIsThrown) {
  constexpr int kThreads = 12;
  TileThreads threads(kThreads, 2);
  std::atomic<int> running = 0, too_many = 0;
  std::latch all_waiting(kThreads);
  threads.for_each(kThreads, [&](size_t) {
    too_many += ++running > 2 ? 1 : 0;
    std::this_thread::yield();
    --running;
    const TileThreads::Waiting waiting;
    all_waiting.arrive_and_wait();
  });
  EXPECT_EQ(too_many, 0);
  std::atomic<int> begun = 0;
  EXPECT_THROW(threads.for_each(1000, [&](size_t) { throw std::range_error(std::to_string(++begun)); }),
               std::range_error);
  EXPECT_LT(begun, 100);
}

TEST(DeviceChoice, TakesTheFirstThatFitsOrSaysWhyNoneDoes) {
  const std::vector<opencl::DeviceInfo> devices = {
      {.label = "opencl:0", .name = "Old Card", .has_doubles = true, .fault = "it lacks OpenCL 1.2"},
      {.label = "opencl:1", .name = "Arc A770"},
      {.label = "opencl:2", .name = "GeForce RTX 4010", .has_doubles = true}};
  const auto chosen = [&](Arithmetic arithmetic, const char* name) -> std::string {
    try {
      return opencl::choose_device({arithmetic, name}, devices).label;
    } catch (const InputError& error) {
      return error.what();
    }
  };
  EXPECT_EQ(chosen(Arithmetic::kDoubles, ""), "opencl:2");
  EXPECT_EQ(chosen(Arithmetic::kFloats, ""), "opencl:1");
  EXPECT_EQ(chosen(Arithmetic::kFloats, "rtx"), "opencl:2");
  EXPECT_EQ(chosen(Arithmetic::kFloats, "4010"), "opencl:2");
  EXPECT_TRUE(chosen(Arithmetic::kDoubles, "1").ends_with("add --arithmetic floats"));
  EXPECT_TRUE(chosen(Arithmetic::kFloats, "0").ends_with("it lacks OpenCL 1.2"));
  EXPECT_TRUE(chosen(Arithmetic::kFloats, "radeon").ends_with("opencl:2 (GeForce RTX 4010)"));
}

}  // namespace
}  // namespace plunge
