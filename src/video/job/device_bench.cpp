#include "video/job/device_bench.h"

#include "core/base/machine.h"
#include "picture/tiles/tile_filler.h"

namespace plunge {
namespace {

constexpr Size kBenchPicture{1920, 1080};
// The tiles are doubled until one of the two takes this long for them.
constexpr double kLeastBenchSeconds = 0.4;

struct BenchView {
  std::string_view name;
  size_t family;
  const char *re, *im, *radius;
  int64_t dwell;
};

constexpr std::array kBenchViews = {
    BenchView{"shallow, 1e-3", 0, "-0.7436438870371587", "0.1318259042053120", "1e-3", 5000},
    BenchView{"deep, 1e-20", 0, "-0.7436438870371587047521915061", "0.1318259042053119704931320564", "1e-20", 50'000},
    BenchView{"very deep, 1e-1000", 0, "0", "1", "1e-1000", 5000},
    BenchView{"Burning Ship, 1e-25", 1, "-1.8325157500331565571129297746642756868",
              "-0.0019896583808248185597609369463594683", "1e-25", 6000},
};

// One of the two sides of a trial.
class TileTimer {
 public:
  TileTimer(const BenchView& bench, const std::shared_ptr<Device>& device, const Task& task)
      : samplers_(nullptr, 0, device), dwell_(bench.dwell), task_(task) {
    const auto number = [](const char* text) { return Decimal::parse(text).value(); };
    const View view = View::at({number(bench.re), number(bench.im)}, number(bench.radius).to_floatexp());
    level_.grid = Grid::of_pixels(samplers_.get({kFamilies[bench.family]}, view), view, kBenchPicture, 0, 1, {});
    seconds_for(1);  // The reference orbit is not timed.
  }

  double seconds_for(size_t tiles) {
    constexpr int64_t kColumns = kBenchPicture.width / kTileSide, kTiles = kBenchPicture.height / kTileSide * kColumns;
    constexpr int64_t kStride = 187;  // It scatters them over the picture, and comes to each in turn.
    const Stopwatch stopwatch;
    level_.grid.sampler->for_each_tile(tiles, [this](size_t number) {
      thread_local const auto raw = std::make_unique<RawTile>();
      const int64_t tile = static_cast<int64_t>(number + 1) * kStride % kTiles;
      fill_tile(level_, {tile % kColumns, tile / kColumns}, dwell_, {}, *raw, task_);
    });
    return stopwatch.seconds();
  }

 private:
  Samplers samplers_;
  Level level_;
  int64_t dwell_;
  const Task& task_;
};

}  // namespace

std::vector<DeviceSpeed> bench_device(const std::shared_ptr<Device>& device, const Task& task) {
  std::vector<DeviceSpeed> speeds;
  for (const BenchView& view : kBenchViews) {
    TileTimer on_device(view, device, task), on_processor(view, nullptr, task);
    // Fewer tiles than the device has threads would leave a part of it idle.
    for (size_t tiles = device->threads().size();; tiles *= 2) {
      const double device_seconds = on_device.seconds_for(tiles), processor_seconds = on_processor.seconds_for(tiles);
      if (std::max(device_seconds, processor_seconds) < kLeastBenchSeconds) continue;
      const auto samples = static_cast<double>(tiles * kTileSamples);
      speeds.push_back({view.name, samples / device_seconds, samples / processor_seconds});
      break;
    }
  }
  return speeds;
}

}  // namespace plunge
