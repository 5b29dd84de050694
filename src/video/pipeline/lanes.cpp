#include "video/pipeline/lanes.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>

#include <condition_variable>
#include <deque>
#include <thread>

#include "core/base/machine.h"
#include "core/base/memory.h"
#include "core/base/threads.h"
#include "video/pipeline/schedule.h"

namespace plunge {
namespace {

constexpr int kThreadsPerLane = 4;                // As many as most encoders run.
constexpr int64_t kRendererBytesPerSample = 120;  // Held by a renderer, for each sample of a frame.
constexpr int64_t kLeastFramesTaken = 8;
constexpr std::chrono::milliseconds kTick{200};

int64_t samples_per_frame(const FilmSpec& spec) {
  return spec.format.size.area() * spec.scene.render.samples.value_or(1);
}

int64_t picture_bytes(Size size) { return size.area() * 3 / 2; }

// A new level of samples holds up one frame, and a queue this long keeps the encoder fed for some of that wait.
int64_t queue_length(Size size) { return std::clamp<int64_t>((int64_t{48} << 20) / picture_bytes(size), 3, 64); }

// A ring of frames between one thread that fills them and one that empties them.
class FrameQueue {
 public:
  explicit FrameQueue(size_t length) : frames_(length) {}

  QueuedFrame& wait_for_empty(const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [&] { return filled_ - emptied_ < frames_.size(); });
    task.check();
    return frames_[filled_ % frames_.size()];
  }
  // Null once the queue is closed and drained.
  const QueuedFrame* wait_for_full(const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [&] { return emptied_ < filled_ || closed_ > 0; });
    task.check();
    return emptied_ < filled_ ? &frames_[emptied_ % frames_.size()] : nullptr;
  }
  void mark_filled() { advance(filled_); }
  void mark_emptied() { advance(emptied_); }
  void close() { advance(closed_); }

 private:
  void advance(size_t& counter) {
    const std::lock_guard lock(mutex_);
    ++counter;
    changed_.notify_all();
  }

  std::vector<QueuedFrame> frames_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  size_t filled_ = 0, emptied_ = 0, closed_ = 0;
};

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

// Threads that stop together: the first failure stops the others, and is the one that is thrown.
class ThreadGroup {
 public:
  explicit ThreadGroup(const Task& task)
      : task_{source_.get_token(), task.on_progress}, link_(task.stop, Stopper{source_}) {}
  ~ThreadGroup() { source_.request_stop(); }

  void start(std::function<void(const Task&)> work) {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back([this, work = std::move(work)] { run(work); });
    ++working_;
  }
  bool finishes_within(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    if (!finished_.wait_for(lock, time, [&] { return working_ == 0; })) return false;
    if (failure_) std::rethrow_exception(failure_);
    return true;
  }

 private:
  struct Stopper {
    std::stop_source source;
    void operator()() { source.request_stop(); }
  };

  void run(const std::function<void(const Task&)>& work) {
    std::exception_ptr failure;
    try {
      work(task_);
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = failure;
    if (failure) source_.request_stop();
    --working_;
    finished_.notify_all();
  }

  std::stop_source source_;
  Task task_;
  std::stop_callback<Stopper> link_;
  std::mutex mutex_;
  std::condition_variable finished_;
  int working_ = 0;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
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

int64_t queue_memory(Size size) { return queue_length(size) * picture_bytes(size); }

int64_t live_tile_cap(const FilmSpec& spec, int lanes) {
  constexpr int64_t kBytesPerSample = 256;  // Of a frame, in a segment that dives sixteen octaves.
  return std::max(kLeastTileCap, kBytesPerSample * lanes * samples_per_frame(spec));
}

int lane_count(const FilmSpec& spec, int64_t memory) {
  const int wanted = (allowed_threads() + kThreadsPerLane - 1) / kThreadsPerLane;
  if (spec.streamed || wanted == 1) return 1;
  const Size size = spec.format.size;
  const int64_t samples = samples_per_frame(spec) * kRendererBytesPerSample;
  // Half of the machine is left for reference orbits, and for everyone else.
  int64_t fitting = usable_memory() / 2 / (samples + queue_memory(size) + spec.format.encoder_memory());
  if (memory > 0) fitting = std::min(fitting, memory / samples);
  return static_cast<int>(std::clamp<int64_t>(fitting, 1, std::min(wanted, spec.format.most_encoders())));
}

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
