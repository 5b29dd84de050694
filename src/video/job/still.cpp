#include "video/job/still.h"

#include <fmt/format.h>

#include <bit>

#include "core/base/bytes.h"
#include "core/base/machine.h"
#include "core/base/memory.h"
#include "core/base/text.h"
#include "core/base/threads.h"
#include "iterate/sampler/stored_key.h"
#include "picture/render/older_pictures.h"
#include "scene/syntax/values.h"
#include "video/encode/npy.h"
#include "video/encode/png.h"
#include "video/film/flatness.h"
#include "video/film/outputs.h"
#include "video/film/progress_reporter.h"
#include "video/film/wording.h"
#include "video/resume/deliver.h"
#include "video/resume/upgrade.h"
#include "video/resume/workspace.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

// Work that is over this soon is not worth keeping.
constexpr std::chrono::milliseconds kPatience{2000};
constexpr double kQuickCounts = 0.5;  // Seconds; keeping these would take longer than computing them again.
constexpr int kBandVersion = 2;
constexpr int64_t kTileRows = 64, kTilesPerThread = 16;
constexpr int64_t kUsualBandBytes = int64_t{160} << 20, kLargestBandBytes = int64_t{640} << 20;

bool wants_counts(const fs::path& output) {
  const std::string extension = lower_case(output.extension().native());
  if (extension != ".png" && extension != ".npy") {
    throw InputError(output.string() + ": a still is a .png, or a .npy of counts");
  }
  return extension == ".npy";
}

// Whole rows of tiles, unless the picture is so wide that one of them would not fit.
int64_t band_rows(const Scene& scene, bool counts, int64_t memory, bool on_device) {
  const int64_t pixel_bytes = counts ? 32 : 32 + 12 * scene.render.samples.value_or(4);
  const int64_t row_bytes = pixel_bytes * scene.video.size.width;
  // A power of two, so that a run which resumes is likely to cut the same bands.
  const auto affordable = static_cast<int64_t>(std::bit_floor(static_cast<uint64_t>(usable_memory() / 2)));
  const int64_t most = std::min(affordable, memory > 0 ? memory : kLargestBandBytes);
  int64_t rows = std::max(kTileRows, std::min(most, kUsualBandBytes) / row_bytes / kTileRows * kTileRows);
  // Counts take little longer to compute than fresh memory takes to touch, so their bands are only as large as keeps
  // the threads busy. A device needs all the tiles that it can get.
  if (counts && !on_device) {
    const int64_t tiles_across = (scene.video.size.width + kTileRows - 1) / kTileRows;
    rows = std::min(rows, kTileRows * (1 + kTilesPerThread * allowed_threads() / tiles_across));
  }
  while (rows > 1 && rows * row_bytes > most) rows /= 2;
  return rows;
}

double checked_time(const StillRequest& request) {
  const double end = request.scene.keyframes.back().time;
  if (request.time > end) {
    throw InputError(fmt::format("--time {}: the scene ends at {}", time_text(*request.time), time_text(end)));
  }
  return request.time.value_or(end);
}

RunRecord record_of(const StillRequest& request, const fs::path& output) {
  return {.scene = Digest::of("a still"),
          .output = Digest::of(output.filename().native()),
          .folder = RunRecord::folder_of(output, request.resources),
          .picture = request.size.value_or(request.scene.video.size)};
}

class Still {
 public:
  Still(const StillRequest& request, const fs::path& output, const Watcher& watcher)
      : watcher_(watcher),
        output_(output),
        counts_(wants_counts(output)),
        time_(checked_time(request)),
        run_(record_of(request, output)),
        work_(output, request.resources),
        workspace_(
            &work_, request.resources,
            {.run = run_.id(), .patience = kPatience, .device = device_for(request.scene, request.device, watcher)}),
        band_folder_(work_.run_store(digest_of("bands", run_.id()))),
        bands_(band_folder_, {.patience = kPatience, .before_writing = [this] { work_.enter(); }}) {
    for (const RunRecord& begun : work_.records())
      if (begun.id() == run_.id()) run_.settings = begun.settings;
    work_.record_on_entry(run_);
  }

  void draw(const StillRequest& request) {
    if (counts_ && request.bits != 8) throw InputError("--bits is for a PNG; a .npy always holds 64-bit counts");
    check_writable(output_, request.scene.inputs);
    if (work_.exists()) work_.enter();
    if (!counts_) note_kept_settings(run_.settings, work_, watcher_);
    Scene scene = with_settings(request.scene, run_.settings);
    if (counts_) scene.keyframes[0].numbers["palette_size"] = 1;  // Counts have no colours, so none need be surveyed.
    const Survey survey = request.curve ? Survey() : workspace_.survey(scene, watcher_.task);
    const Plan plan(varied(std::move(scene), {.size = request.size}), survey, request.curve);
    const RenderOptions options = workspace_.equip({.deep_colour = request.bits > 8}, 1);
    Renderer renderer(plan, workspace_.samplers(), options);

    size_ = plan.scene().video.size;
    const bool on_device = request.device.arithmetic != Arithmetic::kProcessor;
    rows_ = cut_at_multiples({0, size_.height}, band_rows(plan.scene(), counts_, request.resources.memory, on_device));
    const Digest older =
        digest_of(digest_in(request.device.arithmetic, still_digest(plan, time_, options)), counts_, request.bits);
    key_ = StoredKey(digest_of(older, kBandVersion));
    key_.fall_back_on(older);
    older_is_sound_ = [&] { return older_still_is_sound(plan, time_, workspace_.samplers(), watcher_.task); };
    if (counts_) {
      write_counts(renderer);
    } else {
      write_png(renderer, {.bits = request.bits, .texts = still_texts(request.scene.text, time_)});
      if (drew_all_) flatness_.warn(request.scene, time_, watcher_);
    }
    bands_.abandon();
    PackStore::remove(band_folder_);
    workspace_.finish();
    clear_work(run_, {}, work_, watcher_);
  }

 private:
  // `draw_and_write` gives back the bytes that it wrote, which `write` is given in a later run.
  void for_each_band(const std::function<std::string_view(Range)>& draw_and_write,
                     const std::function<void(std::string_view)>& write) {
    std::optional<ProgressReporter> reporter;
    int64_t kept = 0, drawn = 0, unsound = 0;
    for (const Range rows : rows_) {
      watcher_.task.check();
      const StoredKey key = key_.derived([&](const Digest& still) { return digest_of(still, rows.first, rows.end); });
      const auto is_sound = [&](std::string_view /*band*/) {
        const bool sound = older_is_sound_();
        if (!sound) unsound += rows.size();
        return sound;
      };
      if (const std::optional<std::string> band = key.find_in(&bands_, is_sound)) {
        write(*band);
        kept += rows.size();
        drew_all_ = false;
        drawn = 0;
        reporter.emplace(watcher_, JobProgress{.unit = "row", .done = rows.end, .total = size_.height});
        continue;
      }
      if (!reporter && rows_.size() > 1) reporter.emplace(watcher_, JobProgress{.unit = "row", .total = size_.height});
      const std::string_view band = draw_and_write(rows);
      if (rows.end < size_.height && (!counts_ || age_.seconds() > kQuickCounts)) bands_.put(key.own(), band, 0);
      if (reporter) reporter->report(drawn += rows.size());
    }
    note_unsound(unsound, "row", watcher_);
    note_unsound(workspace_.samplers().unsound_tiles(), "tile", watcher_);
    if (kept > 0) watcher_.note(fmt::format("kept {} of {} from an earlier run", kept, counted(size_.height, "row")));
  }

  void write_counts(Renderer& renderer) {
    NpyWriter writer(output_, size_);
    std::vector<double> counts;
    for_each_band(
        [&](Range rows) {
          counts = {};
          counts = renderer.counts(time_, rows, watcher_.task);
          writer.add(counts);
          return std::string_view(reinterpret_cast<const char*>(counts.data()), counts.size() * sizeof(double));
        },
        [&](std::string_view band) {
          counts.resize(band.size() / sizeof(double));
          ByteReader(band).get_all(std::span(counts));
          writer.add(counts);
        });
    writer.finish();
  }

  void write_png(Renderer& renderer, const PngOptions& options) {
    PngWriter writer(output_, size_, options);
    Picture image;
    std::string compressed;
    for_each_band(
        [&](Range rows) {
          renderer.draw_still(time_, rows, image, watcher_.task);
          flatness_.add(image);
          writer.add(compressed = compress_png_band(image, options));
          return std::string_view(compressed);
        },
        [&](std::string_view band) { writer.add(band); });
    writer.finish();
  }

  const Watcher& watcher_;
  const fs::path output_;
  const bool counts_;
  const double time_;
  RunRecord run_;
  WorkFolder work_;
  Workspace workspace_;
  const fs::path band_folder_;
  PackStore bands_;
  Size size_;
  std::vector<Range> rows_;
  StoredKey key_;
  std::function<bool()> older_is_sound_;
  Stopwatch age_;
  Flatness flatness_;
  bool drew_all_ = true;
};

}  // namespace

fs::path render_still(const StillRequest& request, const Watcher& watcher) {
  fs::path output =
      request.output.empty() ? default_output(request.scene, {}).replace_extension(".png") : request.output;
  const Size size = request.size.value_or(request.scene.video.size);
  needing_memory_for(fmt::format("a still of {}x{} and its samples", size.width, size.height),
                     [&] { Still(request, output, watcher).draw(request); });
  return output;
}

}  // namespace plunge
