#include "video/job/status.h"

#include <fmt/format.h>

#include "core/storage/pack_store.h"
#include "video/cluster/shards.h"
#include "video/encode/frame_pattern.h"
#include "video/encode/join.h"
#include "video/film/wording.h"
#include "video/pipeline/frame_sink.h"
#include "video/resume/deliver.h"
#include "video/resume/upgrade.h"

namespace plunge {
namespace {

// Takes the options of the latest run toward this output. Those of a run toward another are taken only if the output
// was named, and never a trial's: a look at a film must not be merged over the film.
RenderRequest with_recorded_variant(RenderRequest request) {
  if (request.variant != Variant()) return request;
  const bool output_is_named = !request.output.empty();
  request.output = output_of(request);
  const RunRecord asked = RunRecord::of(request);
  std::vector<RunRecord> records = WorkFolder(request.output, request.resources).records();
  const auto is_elsewhere = [&](const RunRecord& record) { return record.output != asked.output; };
  std::erase_if(records, [&](const RunRecord& record) {
    return record.scene != asked.scene || (is_elsewhere(record) && (!output_is_named || record.variant.is_trial()));
  });
  std::ranges::stable_sort(
      records, {}, [&](const RunRecord& record) { return std::pair(is_elsewhere(record), record.variant.is_trial()); });
  if (!records.empty()) request.variant = records.front().variant;
  return request;
}

RenderRequest with_recorded_arithmetic(RenderRequest request) {
  if (const auto begun = WorkFolder(output_of(request), request.resources).nearest_record(RunRecord::of(request)))
    request.device.arithmetic = begun->arithmetic;
  return request;
}

// Looking at a render writes nothing.
class StoreReader final : public BlobStore {
 public:
  explicit StoreReader(const std::filesystem::path& folder) : store_(folder, {}) {}

  std::optional<std::string> get(const Digest& key) override { return store_.get(key); }
  void put(const Digest& /*key*/, std::string_view /*bytes*/, uint64_t /*rank*/) override {}

 private:
  PackStore store_;
};

// A request, and what its work folder holds toward it.
struct Unfinished {
  explicit Unfinished(const RenderRequest& asked)
      : request(with_kept_settings(with_recorded_arithmetic(with_recorded_variant(asked)))),
        spec(request),
        run(RunRecord::of(request)),
        work(spec.output, request.resources) {
    if (spec.streamed) throw InputError("a render to a pipe has no work folder");
    read_records();
    is_under_way = !records.empty();
  }

  void read_records() {
    records = work.records();
    std::erase_if(records, [&](const RunRecord& record) { return !work.is_one_film(run, record); });
  }

  void examine(const Survey& survey, const Task& task) {
    film.emplace(spec, survey, task);
    StoreReader orbits(work.orbit_store());
    Samplers samplers(&orbits);
    inventory = take_inventory(*make_sink(spec, work), film->plan, film->segments, samplers, task);
    if (records.empty() && !spec.is_png_frames()) adopt_runs_of_another_name();
  }

  // Shards may be merged under a name that they did not have.
  void adopt_runs_of_another_name() {
    const std::vector<Digest> segments = stored_fingerprints(*film);
    for (const RunRecord& other : work.records()) {
      if (other.purpose() != run.purpose() || !work.has_reserved(other, segments)) continue;
      has_another_name = other.output != run.output;
      run.output = other.output;
      run.folder = other.folder;
      return read_records();
    }
  }

  // Before merging. A survey that was lost is made again.
  void enter_and_examine(const Task& task) {
    if (!work.exists()) {
      throw std::runtime_error(
          fmt::format("nothing to merge: {} holds no render; give the -o and --work that the "
                      "render had",
                      work.path().string()));
    }
    work.enter();
    examine(Workspace(&work, {}, {.run = run.id()}).survey(request.scene, task), task);
  }

  bool is_done(const Segment& segment) const {
    const auto first = [](const Segment& each) { return each.frames.first; };
    return std::ranges::binary_search(inventory.done, segment.frames.first, {}, first);
  }

  std::vector<ShardStatus> shards(const std::vector<SegmentCost>& costs) const {
    const auto latest = std::ranges::find_if(records, [](const RunRecord& record) { return record.shard.has_value(); });
    if (latest == records.end()) return {};
    std::vector<ShardStatus> all;
    for (const Range share : cut_into_shares(costs, latest->shard->count)) {
      RunRecord own = *latest;
      own.shard->index = std::ssize(all);
      ShardStatus& status = all.emplace_back(ShardStatus{.shard = *own.shard, .running = work.is_claimed(own)});
      for (const Segment& segment : std::span(film->segments).subspan(share.first, share.size())) {
        status.frames += segment.frames.size();
        if (is_done(segment)) status.frames_done += segment.frames.size();
      }
    }
    return all;
  }

  // How much dearer a frame that is left is expected to be than one that is done.
  double dearness(const std::vector<SegmentCost>& costs) const {
    if (inventory.done.empty() || inventory.missing.empty()) return 1;
    double done = 0, left = 0;
    for (size_t i = 0; i < costs.size(); ++i)
      (is_done(film->segments[i]) ? done : left) += static_cast<double>(costs[i].work);
    return left / static_cast<double>(frame_count(inventory.missing)) /
           (done / static_cast<double>(frame_count(inventory.done)));
  }

  RenderStatus status() const {
    RenderStatus status{
        .output = spec.output, .frames_done = frame_count(inventory.done), .frames = spec.frames.size()};
    double rendered = 0;
    for (const RunRecord& record : records) {
      status.running |= work.is_claimed(record);
      status.seconds_spent += record.seconds;
      rendered += static_cast<double>(record.frames_rendered);
    }
    // A run that was killed may have finished frames since it last saved its record.
    rendered = std::max(rendered, static_cast<double>(status.frames_done));
    const auto costs = film ? saved_segment_costs(*film, work) : std::nullopt;
    if (costs) status.shards = shards(*costs);
    if (rendered > 0 && status.seconds_spent > 0) {
      const auto left = static_cast<double>(status.frames - status.frames_done);
      status.seconds_left = status.seconds_spent / rendered * left * (costs ? dearness(*costs) : 1);
    }
    return status;
  }

  RenderRequest request;
  FilmSpec spec;
  RunRecord run;
  WorkFolder work;
  std::vector<RunRecord> records;  // Of this film.
  bool is_under_way = false;       // Toward this very output.
  bool has_another_name = false;   // Than its runs were given.
  std::optional<Film> film;
  Inventory inventory;
};

}  // namespace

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
  Unfinished render(request);
  if (const std::optional<Survey> survey = saved_survey(render.work, request.scene)) render.examine(*survey, task);
  RenderStatus status = render.status();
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

std::filesystem::path merge_shares(const RenderRequest& request, const Watcher& watcher) {
  Unfinished render(request);
  // A merge job that is run again finds its work done.
  if (!render.is_under_way && is_finished(render.request)) return render.spec.output;
  check_writable(render.spec);
  render.enter_and_examine(watcher.task);
  if (!render.inventory.missing.empty()) {
    note_unsound(render.inventory.unsound_frames, "frame", watcher);
    const RenderStatus status = render.status();
    const std::string shards = status.missing_shards();
    const Finishing& finishing = render.spec.scene.finishing;
    const bool has_text = finishing.depth_counter || !finishing.captions.empty();
    throw std::runtime_error(fmt::format(
        "cannot merge: {} of {} frames are missing or damaged, from frame {}; {}, or merge with --partial{}",
        status.frames - status.frames_done, status.frames, render.inventory.missing.front().frames.first,
        shards.empty() ? "render them" : "render the missing shards (" + shards + ")",
        has_text ? ". Frames whose text was set in other fonts than this machine's count as missing" : ""));
  }
  render.work.claim(render.run);
  const Film& film = *render.film;
  if (!film.spec.is_png_frames()) join_film(film, film.segments, render.work, film.spec.output, watcher.task);
  clear_work(render.run, stored_fingerprints(film), render.work, watcher);
  return film.spec.output;
}

std::filesystem::path merge_partial(const RenderRequest& request, const Watcher& watcher) {
  Unfinished render(request);
  if (render.spec.is_png_frames()) throw InputError("--partial: numbered PNGs need no merging; they can be read now");
  std::filesystem::path output = render.spec.output;
  render.enter_and_examine(watcher.task);
  const bool names_a_film =
      request.output.empty() || !render.has_another_name || !read_fingerprint(output).value_or("").empty();
  if (names_a_film) output.replace_extension(".partial" + output.extension().string());
  check_writable(output);

  const Segments& done = render.inventory.done;
  if (done.empty()) throw std::runtime_error("nothing to merge: no segment is finished yet");
  join_film(*render.film, done, render.work, output, watcher.task);
  const bool gaps = done.back().frames.end - done.front().frames.first > frame_count(done);
  watcher.note(fmt::format("joined {} of {} frames{}", frame_count(done), render.spec.frames.size(),
                           gaps ? ", skipping the gaps between them" : ""));
  return output;
}

}  // namespace plunge
