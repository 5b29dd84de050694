#include "apps/live/producer.h"

#include <thread>

#include "apps/live/dive.h"
#include "apps/live/sharpness.h"
#include "core/base/machine.h"

namespace plunge::live {
namespace {

// Times a piece of work, and then rests for as long as keeps the whole process within its share of the processor.
class Throttle {
 public:
  // Returns the seconds of work and rest together.
  double rest(double processors, const Task& task) const {
    // If writing frames alone takes the whole share, the zoom still has to go on.
    constexpr double kLeastOfShare = 0.2;
    const double longest = used() / (kLeastOfShare * processors);
    while (used() > processors * stopwatch_.seconds() && stopwatch_.seconds() < longest) {
      task.check();
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return stopwatch_.seconds();
  }

 private:
  double used() const { return process_cpu_seconds() - cpu_before_; }

  Stopwatch stopwatch_;
  double cpu_before_ = process_cpu_seconds();
};

SharpnessControl sharpness_control(const Settings& settings) {
  // Any machine can draw about this many pixels in time.
  constexpr double kFirstPixels = 640 * 360;
  // For each pixel of a frame: two levels of samples with their colours, and the key picture in linear light.
  constexpr double kBytesPerPixel = 300, kMostBytes = 1 << 30;
  const auto pixels = static_cast<double>(settings.size.area());
  const double bytes = std::min(kMostBytes, static_cast<double>(usable_memory()) / 2);
  return {1 / (settings.speed * kKeysPerOctave), std::sqrt(kFirstPixels / pixels),
          std::min(1.0, std::sqrt(bytes / kBytesPerPixel / pixels))};
}

}  // namespace

void produce(const Settings& settings, IntervalQueue& queue, const Task& task) {
  // The first dive is short, so that it is soon found. Even a cheap one ends, so that the look changes.
  constexpr int kFirstOctaves = 24, kLaterOctaves = 72, kKeysBeforeGivingUp = 10 * kKeysPerOctave;
  compose::Random random(settings.seed);
  SharpnessControl control = sharpness_control(settings);
  std::shared_ptr<const Plan> dive = find_dive(random.fork(), kFirstOctaves, settings.size, settings.look, task);
  for (std::shared_ptr<const KeyPicture> outgoing;;) {
    KeyPainter painter(dive);
    control.begin_dive();
    std::shared_ptr<const KeyPicture> before;
    const auto last = static_cast<int>(dive->timeline().end_time()) - kKeysInAFade;
    for (int time = 0; time <= last && (time <= kKeysBeforeGivingUp || !control.is_too_costly()); ++time) {
      const Throttle throttle;
      const std::shared_ptr<const KeyPicture> key = painter.paint(time, control.sharpness(), task);
      const double seconds = throttle.rest(settings.processors, task);
      control.record(seconds, static_cast<double>(queue.size()) / IntervalQueue::kCapacity);
      if (time > kKeysInAFade) outgoing = nullptr;
      if (before) queue.push({before, key, outgoing}, task);
      before = key;
    }
    outgoing = before;
    const Throttle throttle;
    dive = find_dive(random.fork(), kLaterOctaves, settings.size, settings.look, task);
    throttle.rest(settings.processors, task);
  }
}

}  // namespace plunge::live
