#include "video/job/unfinished_render.h"

#include <fmt/format.h>

#include "core/storage/pack_store.h"
#include "video/resume/deliver.h"
#include "video/resume/upgrade.h"
#include "video/resume/workspace.h"

namespace plunge {
namespace {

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

}  // namespace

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

UnfinishedRender::UnfinishedRender(const RenderRequest& asked)
    : request(with_kept_settings(with_recorded_arithmetic(with_recorded_variant(asked)))),
      spec(request),
      run(RunRecord::of(request)),
      work(spec.output, request.resources) {
  if (spec.streamed) throw InputError("a render to a pipe has no work folder");
  read_records();
  is_under_way = !records.empty();
}

void UnfinishedRender::read_records() {
  records = work.records();
  std::erase_if(records, [&](const RunRecord& record) { return !work.is_one_film(run, record); });
}

void UnfinishedRender::examine(const Survey& survey, const Task& task) {
  film.emplace(spec, survey, task);
  StoreReader orbits(work.orbit_store());
  Samplers samplers(&orbits);
  inventory = take_inventory(*make_sink(spec, work), film->plan, film->segments, samplers, task);
  if (records.empty() && !spec.is_png_frames()) adopt_runs_of_another_name();
}

// Shards may be merged under a name that they did not have.
void UnfinishedRender::adopt_runs_of_another_name() {
  const std::vector<Digest> segments = stored_fingerprints(*film);
  for (const RunRecord& other : work.records()) {
    if (other.purpose() != run.purpose() || !work.has_reserved(other, segments)) continue;
    has_another_name = other.output != run.output;
    run.output = other.output;
    run.folder = other.folder;
    return read_records();
  }
}

void UnfinishedRender::enter_and_examine(const Task& task) {
  if (!work.exists()) {
    throw std::runtime_error(
        fmt::format("nothing to merge: {} holds no render; give the -o and --work that the "
                    "render had",
                    work.path().string()));
  }
  work.enter();
  examine(Workspace(&work, {}, {.run = run.id()}).survey(request.scene, task), task);
}

bool UnfinishedRender::is_done(const Segment& segment) const {
  const auto first = [](const Segment& each) { return each.frames.first; };
  return std::ranges::binary_search(inventory.done, segment.frames.first, {}, first);
}

}  // namespace plunge
