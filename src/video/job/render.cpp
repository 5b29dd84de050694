#include "video/job/render.h"

#include <fmt/format.h>

#include <set>

#include "video/cluster/shards.h"
#include "video/encode/segment.h"
#include "video/film/outputs.h"
#include "video/film/progress_reporter.h"
#include "video/film/wording.h"
#include "video/pipeline/lanes.h"
#include "video/pipeline/memory_budget.h"
#include "video/resume/deliver.h"
#include "video/resume/run_recorder.h"
#include "video/resume/upgrade.h"

namespace plunge {
namespace {

Resources within(const MemoryBudget& budget, Resources resources) {
  resources.memory = budget.samples;
  return resources;
}

class VideoJob {
 public:
  VideoJob(const RenderRequest& request, const FilmSpec& spec, const Watcher& watcher)
      : request_(request),
        spec_(spec),
        watcher_(watcher),
        budget_(spec, request.resources.memory),
        work_(spec.output, request.resources),
        resuming_(work_.exists()),
        workspace_(spec.streamed ? nullptr : &work_, within(budget_, request.resources),
                   {.run = RunRecord::of(request).id(),
                    .tile_cap = live_tile_cap(spec, budget_.lanes),
                    .device = device_for(spec.scene, request.device, watcher)}),
        sink_(make_sink(spec, work_, spec.format.codec ? std::optional(stream_digest(spec.format)) : std::nullopt)) {
    if (!spec.streamed) recorder_.emplace(request, work_);
  }

  RenderStats complete(bool unless_finished) {
    // A container that runs out is killed, with no chance to say why.
    if (const auto warning = budget_.warning(budget_.frames)) watcher_.warn(*warning);
    note_kept_settings(request_.kept_settings, work_, watcher_);
    const Stopwatch surveying;
    const Film film(spec_, workspace_.survey(request_.scene, watcher_.task), watcher_.task);
    stats_.survey = surveying.seconds();
    if ((unless_finished && is_finished(film)) || keeps_the_pictures(film)) {
      stats_.frames = stats_.frames_resumed = spec_.frames.size();
    } else {
      if (recorder_) work_.reserve(RunRecord::of(request_), stored_fingerprints(film));
      render_share(film);
      if (!request_.shard && !spec_.streamed && !spec_.is_png_frames()) join(film);
    }
    if (request_.shard) workspace_.share_orbits();
    workspace_.finish();
    if (!request_.shard && recorder_) clear_work(recorder_->close(), stored_fingerprints(film), work_, watcher_);
    note_unsound(workspace_.samplers().unsound_tiles(), "tile", watcher_);
    stats_.samples = workspace_.samplers().samples();
    stats_.device_samples = workspace_.samplers().device_samples();
    stats_.orbit = workspace_.samplers().orbit_seconds();
    return stats_;
  }

 private:
  bool keeps_the_pictures(const Film& film) {
    const Stopwatch joining;
    if (request_.shard || !change_sound(film, watcher_.task)) return false;
    watcher_.note(fmt::format("only the sound has changed, so the pictures of {} are kept", spec_.output.string()));
    stats_.join = joining.seconds();
    return true;
  }

  Segments share_of(const Film& film) {
    if (!request_.shard || request_.shard->count == 1) return film.segments;
    const Stopwatch cutting;
    const auto [index, count] = *request_.shard;
    const Range share = cut_into_shares(segment_costs(film, work_, workspace_, watcher_.task), count).at(index);
    stats_.cut = cutting.seconds();
    Segments own(film.segments.begin() + share.first, film.segments.begin() + share.end);
    watcher_.note(own.empty() ? fmt::format("shard {}/{} is empty: the film has only {}", index, count,
                                            counted(std::ssize(film.segments), "segment"))
                              : fmt::format("shard {}/{} is frames {}:{}", index, count, own.front().frames.first,
                                            own.back().frames.end));
    return own;
  }

  Inventory inventory_of(const Film& film, const Segments& segments) {
    return take_inventory(*sink_, film.plan, segments, workspace_.samplers(), watcher_.task);
  }

  void render_share(const Film& film) {
    const Segments share = share_of(film);
    // With no work folder there was no unfinished run, and PNGs of a finished one are drawn again like any output.
    const Inventory inventory = resuming_ ? inventory_of(film, share) : Inventory{{}, share};
    stats_.frames = frame_count(share);
    stats_.frames_resumed = frame_count(inventory.done);
    tell_what_was_kept(film, inventory);
    render(film, inventory.missing);
  }

  void tell_what_was_kept(const Film& film, const Inventory& inventory) const {
    if (!resuming_) return;
    note_unsound(inventory.unsound_frames, "frame", watcher_);
    const std::vector<std::filesystem::path> files = work_.segments();
    std::set<std::filesystem::path> stale(files.begin(), files.end());
    for (const Segment& segment : film.segments) stale.erase(work_.segment(segment.fingerprint));
    if (inventory.done.empty() && inventory.unusable == 0 && stale.empty()) return;
    std::string line =
        fmt::format("kept {} of {} from an earlier run", stats_.frames_resumed, counted(stats_.frames, "frame"));
    if (!stale.empty())
      line += fmt::format("; set aside {} of another scene or options", counted(std::ssize(stale), "segment"));
    if (inventory.unusable > 0) {
      line += fmt::format("; redoing {}",
                          counted(inventory.unusable, spec_.is_png_frames() ? "changed or damaged frame"
                                                                            : "damaged or incompatible segment"));
    }
    watcher_.note(line);
  }

  void render(const Film& film, const Segments& segments) {
    const double iterated_before = workspace_.samplers().sample_seconds();
    ProgressReporter reporter(watcher_, {.done = stats_.frames - frame_count(segments), .total = stats_.frames});
    const RenderStats run =
        run_lanes(film, segments, budget_.lanes, workspace_, *sink_, watcher_.task, [&](LaneProgress progress) {
          reporter.report(progress.frames, film.plan.frame(progress.latest).view.radius);
          if (recorder_) recorder_->count(progress.frames);
        });
    run.last_view.warn(film.plan.scene(), film.plan.timeline().end_time(), watcher_);
    stats_ += run;
    stats_.iterate += workspace_.samplers().sample_seconds() - iterated_before;
  }

  // In a render of days, a segment may be lost or damaged long after it was written.
  void join(const Film& film) {
    const Stopwatch joining;
    try {
      join_film(film, film.segments, work_, spec_.output, watcher_.task);
    } catch (const std::exception&) {
      const Segments lost = inventory_of(film, film.segments).missing;
      if (lost.empty()) throw;
      watcher_.note("redoing " + counted(std::ssize(lost), "lost or damaged segment"));
      render(film, lost);
      join_film(film, film.segments, work_, spec_.output, watcher_.task);
    }
    stats_.join = joining.seconds();
  }

  const RenderRequest& request_;
  const FilmSpec& spec_;
  const Watcher& watcher_;
  const MemoryBudget budget_;
  WorkFolder work_;
  const bool resuming_;
  Workspace workspace_;
  std::unique_ptr<FrameSink> sink_;
  std::optional<RunRecorder> recorder_;
  RenderStats stats_;
};

RenderStats run(const RenderRequest& asked, const Watcher& watcher, bool unless_finished) {
  const Stopwatch stopwatch;
  const double cpu_before = process_cpu_seconds();
  const RenderRequest request = with_kept_settings(asked);
  const FilmSpec spec(request);
  RenderStats stats{.frames = spec.frames.size(), .frames_resumed = spec.frames.size()};
  if (!unless_finished || !is_finished(request)) {
    check_encoder(spec);
    check_writable(spec);
    stats = VideoJob(request, spec, watcher).complete(unless_finished);
  }
  stats.wall_seconds = stopwatch.seconds();
  stats.cpu_seconds = process_cpu_seconds() - cpu_before;
  stats.peak_memory = peak_memory();
  return stats;
}

}  // namespace

RenderStats render_video(const RenderRequest& request, const Watcher& watcher) { return run(request, watcher, false); }

RenderStats render_unless_finished(const RenderRequest& request, const Watcher& watcher) {
  return run(request, watcher, true);
}

std::string outcome_text(const RenderRequest& request, const RenderStats& stats) {
  const std::string output = output_of(request);
  const std::string effort = counted(stats.frames, "frame") + " in " + duration_text(stats.wall_seconds);
  if (request.shard) {
    return fmt::format("shard {}/{} of {} is done: {}", request.shard->index, request.shard->count, output, effort);
  }
  if (stats.frames_resumed == stats.frames && stats.join == 0) return output + " is finished already";
  return fmt::format("wrote {}: {}", output == "-" ? "stdout" : output, effort);
}

}  // namespace plunge
