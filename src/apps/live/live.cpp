#include "apps/live/live.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

#include "apps/live/dive.h"
#include "apps/live/frame_clock.h"
#include "apps/live/playhead.h"
#include "apps/live/producer.h"
#include "core/base/machine.h"
#include "video/film/wording.h"

namespace plunge::live {
namespace {

// Makes frames from key pictures, and sends them on time.
class Presenter {
 public:
  Presenter(const Settings& settings, const Audience& audience, IntervalQueue& queue, const Task& task)
      : settings_(settings), audience_(audience), playhead_(queue, task), clock_(fps_, 0) {
    frame_.resize(settings.size, PixelLayout::kYuv420);
  }

  // Returns false when the audience has left.
  bool present() {
    std::this_thread::sleep_for(std::chrono::duration<double>(clock_.start() - stopwatch_.seconds()));
    if (has_time_to_draw())
      playhead_.interval().draw(playhead_.progress(), frame_);
    else
      note_repeat();
    const bool late = clock_.is_late(stopwatch_.seconds());
    if (!audience_.show(frame_)) return false;
    clock_.tick(stopwatch_.seconds());
    count_frame(late);
    playhead_.advance(settings_.speed * kKeysPerOctave / fps_);
    return true;
  }

  const Stats& stats() const { return stats_; }

 private:
  // Frames may take most of one processor, and most of the process's share. The rest is for key pictures.
  bool has_time_to_draw() {
    const double allowed = std::min(0.8, 0.7 * settings_.processors), cpu = thread_cpu_seconds();
    credit_ = std::min(credit_ + allowed / fps_ - (cpu - std::exchange(cpu_before_, cpu)), allowed * FrameClock::kLead);
    // However small the share, the picture changes every second.
    if (credit_ < 0 && stats_.frames > 0 && ++repeats_in_a_row_ < fps_) return false;
    credit_ = std::max(credit_, -allowed);
    repeats_in_a_row_ = 0;
    return true;
  }

  void note_repeat() {
    if (++stats_.repeated_frames == std::llround(fps_))
      audience_.on_warning("frames are being repeated to keep up; ask for a smaller size or frame rate");
  }

  void count_frame(bool late) {
    const Interval& interval = playhead_.interval();
    if (dive_ != interval.from->dive) {
      dive_ = interval.from->dive;
      ++stats_.dives;
      audience_.on_dive(destination_of(*dive_));
    }
    const double sharpness = std::lerp(interval.from->sharpness, interval.to->sharpness, playhead_.progress());
    const auto frames = static_cast<double>(++stats_.frames);
    stats_.late_frames += late ? 1 : 0;
    stats_.mean_sharpness += (sharpness - stats_.mean_sharpness) / frames;
    stats_.least_sharpness = std::min(stats_.least_sharpness, sharpness);
    stats_.mean_pace += (playhead_.pace() - stats_.mean_pace) / frames;
    stats_.wall_seconds = stopwatch_.seconds();
  }

  const Settings& settings_;
  const Audience& audience_;
  const double fps_ = settings_.fps.per_second();
  Playhead playhead_;
  Stopwatch stopwatch_;
  FrameClock clock_;
  PixelBuffer frame_;
  std::shared_ptr<const Plan> dive_;
  double credit_ = 0, cpu_before_ = thread_cpu_seconds();  // CPU seconds.
  int repeats_in_a_row_ = 0;
  Stats stats_;
};

}  // namespace

std::string Stats::json() const {
  const nlohmann::ordered_json json = {{"version", 1},
                                       {"frames", frames},
                                       {"late_frames", late_frames},
                                       {"repeated_frames", repeated_frames},
                                       {"dives", dives},
                                       {"mean_sharpness", mean_sharpness},
                                       {"least_sharpness", least_sharpness},
                                       {"mean_pace", mean_pace},
                                       {"wall_seconds", wall_seconds},
                                       {"cpu_seconds", process_cpu_seconds()},
                                       {"peak_memory", peak_memory()}};
  return json.dump(2) + '\n';
}

Stats play(const Settings& settings, const Audience& audience, const Task& task) {
  IntervalQueue queue;
  const std::jthread producer([&](const std::stop_token& stop) {
    try {
      produce(settings, queue, {stop});
    } catch (...) {
      queue.fail(std::current_exception());
    }
  });
  Presenter presenter(settings, audience, queue, task);
  const double frames = std::round(settings.seconds.value_or(HUGE_VAL) * settings.fps.per_second());
  while (presenter.present() && static_cast<double>(presenter.stats().frames) < frames && !task.stop.stop_requested()) {
  }
  return presenter.stats();
}

}  // namespace plunge::live
