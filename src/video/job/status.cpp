#include "video/job/status.h"

#include <fmt/format.h>

#include "video/cluster/shards.h"
#include "video/encode/frame_pattern.h"
#include "video/film/wording.h"
#include "video/resume/deliver.h"

namespace plunge {
namespace {

std::vector<ShardStatus> shards_of(const UnfinishedRender& render, const std::vector<SegmentCost>& costs) {
  const auto latest =
      std::ranges::find_if(render.records, [](const RunRecord& record) { return record.shard.has_value(); });
  if (latest == render.records.end()) return {};
  std::vector<ShardStatus> all;
  for (const Range share : cut_into_shares(costs, latest->shard->count)) {
    RunRecord own = *latest;
    own.shard->index = std::ssize(all);
    ShardStatus& status = all.emplace_back(ShardStatus{.shard = *own.shard, .running = render.work.is_claimed(own)});
    for (const Segment& segment : std::span(render.film->segments).subspan(share.first, share.size())) {
      status.frames += segment.frames.size();
      if (render.is_done(segment)) status.frames_done += segment.frames.size();
    }
  }
  return all;
}

// How much dearer a frame that is left is expected to be than one that is done.
double dearness(const UnfinishedRender& render, const std::vector<SegmentCost>& costs) {
  if (render.inventory.done.empty() || render.inventory.missing.empty()) return 1;
  double done = 0, left = 0;
  for (size_t i = 0; i < costs.size(); ++i)
    (render.is_done(render.film->segments[i]) ? done : left) += static_cast<double>(costs[i].work);
  return left / static_cast<double>(frame_count(render.inventory.missing)) /
         (done / static_cast<double>(frame_count(render.inventory.done)));
}

}  // namespace

RenderStatus status_of(const UnfinishedRender& render) {
  RenderStatus status{.output = render.spec.output,
                      .frames_done = frame_count(render.inventory.done),
                      .frames = render.spec.frames.size()};
  double rendered = 0;
  for (const RunRecord& record : render.records) {
    status.running |= render.work.is_claimed(record);
    status.seconds_spent += record.seconds;
    rendered += static_cast<double>(record.frames_rendered);
  }
  // A run that was killed may have finished frames since it last saved its record.
  rendered = std::max(rendered, static_cast<double>(status.frames_done));
  const auto costs = render.film ? saved_segment_costs(*render.film, render.work) : std::nullopt;
  if (costs) status.shards = shards_of(render, *costs);
  if (rendered > 0 && status.seconds_spent > 0) {
    const auto left = static_cast<double>(status.frames - status.frames_done);
    status.seconds_left = status.seconds_spent / rendered * left * (costs ? dearness(render, *costs) : 1);
  }
  return status;
}

std::string RenderStatus::missing_shards() const {
  std::string list;
  for (const ShardStatus& each : shards) {
    if (each.frames_done == each.frames) continue;
    list += fmt::format("{}{}/{}", list.empty() ? "" : ", ", each.shard.index, each.shard.count);
  }
  return list;
}

std::string RenderStatus::text() const {
  if (exists_unverified) {
    return output.string() + ": written, with no render under way; nothing shows that it has this scene and options\n";
  }
  const char* const state = finished                               ? "finished"
                            : running                              ? "running"
                            : frames_done == frames                ? "ready to merge"
                            : frames_done > 0 || seconds_spent > 0 ? "stopped"
                                                                   : "not started";
  std::string lines = fmt::format("{}: {}\nframes done: {} of {} ({}%)\n", output.string(), state, frames_done, frames,
                                  100 * frames_done / frames);
  const char* const summed = shards.empty() ? "" : ", summed over shards";
  if (seconds_spent > 0) lines += fmt::format("time spent: {}{}\n", duration_text(seconds_spent), summed);
  if (seconds_left) lines += fmt::format("time left: about {}{}\n", duration_text(*seconds_left), summed);
  if (shards.empty()) return lines;
  lines += fmt::format("missing shards: {}\n", missing_shards().empty() ? "none" : missing_shards());
  for (const ShardStatus& each : shards) {
    if (each.frames_done == each.frames) continue;
    lines += fmt::format("  shard {}/{}: {} of {} frames, {}\n", each.shard.index, each.shard.count, each.frames_done,
                         each.frames, each.running ? "running" : "not running");
  }
  return lines;
}

RenderStatus render_status(const RenderRequest& request, const Task& task) {
  UnfinishedRender render(request);
  if (const std::optional<Survey> survey = saved_survey(render.work, request.scene)) render.examine(*survey, task);
  RenderStatus status = status_of(render);
  if (!render.is_under_way) {
    status.finished = (render.spec.is_png_frames() && status.frames_done == status.frames) ||
                      is_finished(render.request) || (render.film && is_finished(*render.film));
    if (status.finished) status.frames_done = status.frames;
    const FilmSpec& spec = render.spec;
    const std::filesystem::path last =
        spec.is_png_frames() ? FramePattern(spec.output).path_of(spec.frames.end - 1) : spec.output;
    std::error_code error;
    status.exists_unverified = !status.finished && render.records.empty() && std::filesystem::exists(last, error);
  }
  return status;
}

}  // namespace plunge
