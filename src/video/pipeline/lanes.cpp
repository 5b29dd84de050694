#include "video/pipeline/lanes.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>

#include <deque>

#include "core/base/machine.h"
#include "core/base/memory.h"
#include "core/base/threads.h"
#include "video/pipeline/frame_queue.h"
#include "video/pipeline/memory_budget.h"
#include "video/pipeline/schedule.h"
#include "video/pipeline/thread_group.h"

namespace plunge {
namespace {

constexpr int64_t kLeastFramesTaken = 8;
constexpr std::chrono::milliseconds kTick{200};

// The CPU time that threads spend in an arena. Encoders start threads of their own, so their time is all the rest.
class ArenaClock final : public tbb::task_scheduler_observer {
 public:
  explicit ArenaClock(tbb::task_arena& arena) : tbb::task_scheduler_observer(arena) { observe(true); }
  ~ArenaClock() override { observe(false); }

  void on_scheduler_entry(bool /*is_worker*/) override { entered_at_ = thread_cpu_seconds(); }
  void on_scheduler_exit(bool /*is_worker*/) override { seconds_ += thread_cpu_seconds() - entered_at_; }
  double seconds() const { return seconds_; }

 private:
  static inline thread_local double entered_at_ = 0;
  std::atomic<double> seconds_{0};
};

class LaneSet {
 public:
  LaneSet(const Film& film, const Segments& segments, int count, Workspace& workspace, FrameSink& sink)
      : film_(film),
        segments_(segments),
        workspace_(workspace),
        sink_(sink),
        schedule_(std::ssize(segments), count, film.spec.is_png_frames() ? kLeastFramesTaken : 1),
        latest_(segments.front().frames.first) {
    for (int lane = 0; lane < count; ++lane) queues_.emplace_back(queue_length(film.spec.format.size));
  }

  void draw(int lane, const Task& task) {
    const RenderOptions options = workspace_.equip(film_.spec.options, static_cast<int>(queues_.size()));
    Renderer renderer(film_.plan, workspace_.samplers(), options);
    FrameQueue& queue = queues_[lane];
    Picture picture;
    while (const std::optional<int64_t> index = schedule_.next(lane)) {
      const Segment& segment = segments_[*index];
      for (int64_t frame = segment.frames.first; frame < segment.frames.end; ++frame) {
        renderer.draw_frame(frame, picture, task);
        if (frame == last_view_frame()) last_view_.add(picture);
        QueuedFrame& queued = queue.wait_for_empty(task);
        const Stopwatch converting;
        queued.segment = &segment;
        queued.frame = frame;
        film_.overlay.apply(frame, picture);
        sink_.pack(picture, queued);
        convert_seconds_ += converting.seconds();
        queue.mark_filled();
      }
    }
    queue.close();
    composite_seconds_ += renderer.composite_seconds();
  }

  void write(int lane, const Task& task) {
    const FrameSink::Writer writer = sink_.writer();
    while (const QueuedFrame* const queued = queues_[lane].wait_for_full(task)) {
      writer(*queued, task);
      latest_ = queued->frame;
      ++written_;
      queues_[lane].mark_emptied();
    }
  }

  LaneProgress progress() const { return {written_, latest_}; }
  RenderStats stats() const {
    return {.lanes = static_cast<int>(queues_.size()),
            .convert = convert_seconds_,
            .composite = composite_seconds_,
            .last_view = last_view_};
  }

 private:
  int64_t last_view_frame() const {
    return film_.plan.scene().bounce ? film_.plan.frame_count() / 2 : film_.plan.frame_count() - 1;
  }

  const Film& film_;
  const Segments& segments_;
  Workspace& workspace_;
  FrameSink& sink_;
  Schedule schedule_;
  std::deque<FrameQueue> queues_;
  std::atomic<int64_t> written_{0}, latest_;
  std::atomic<double> convert_seconds_{0}, composite_seconds_{0};
  Flatness last_view_;
};

}  // namespace

RenderStats run_lanes(const Film& film, const Segments& segments, int lanes, Workspace& workspace, FrameSink& sink,
                      const Task& task, const std::function<void(LaneProgress)>& on_tick) {
  if (segments.empty()) return {};
  const int64_t worthwhile = std::min(std::ssize(segments), frame_count(segments) / kLeastFramesTaken);
  const int count = static_cast<int>(std::clamp<int64_t>(worthwhile, 1, lanes));
  const double cpu_before = process_cpu_seconds();
  tbb::task_arena arena(allowed_threads(), count);
  arena.initialize();
  ArenaClock drawing(arena);
  LaneSet all(film, segments, count, workspace, sink);
  const Size size = film.spec.format.size;
  const std::string need = fmt::format("frames of {}x{} and their samples", size.width, size.height);
  needing_memory_for(need, [&] {
    ThreadGroup threads(task);
    for (int lane = 0; lane < count; ++lane) {
      threads.start([&, lane](const Task& own) { arena.execute([&] { all.draw(lane, own); }); });
      threads.start([&, lane](const Task& own) { all.write(lane, own); });
    }
    while (!threads.finishes_within(kTick)) on_tick(all.progress());
  });
  on_tick(all.progress());
  RenderStats stats = all.stats();
  stats.draw = drawing.seconds();
  stats.encode = std::max(0.0, process_cpu_seconds() - cpu_before - stats.draw);
  return stats;
}

}  // namespace plunge
