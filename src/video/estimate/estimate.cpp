#include "video/estimate/estimate.h"

#include <fmt/format.h>

#include <random>

#include "core/base/machine.h"
#include "core/base/threads.h"
#include "core/storage/folder.h"
#include "video/encode/segment.h"
#include "video/film/wording.h"
#include "video/pipeline/memory_budget.h"

namespace plunge {
namespace {

constexpr int64_t kStretches = 32;
// Trials are short runs of small frames, drawn and encoded for real.
constexpr int kTrials = 4, kTrialSide = 360, kLeastTrialSide = 64;
constexpr int64_t kTrialFrames = 30;
constexpr double kTrialUnits = 1.5;  // Of expected_cost(), for each.
constexpr double kBusyShare = 0.95;  // Of the processors, over a render.
constexpr int64_t kProgramMemory = int64_t{60} << 20;

// What the trials took, beside what was expected of them.
struct Calibration {
  RenderCost expected;
  double iterating = 0, compositing = 0, encoding = 0;  // CPU-seconds.
  double pixels = 0, bytes = 0;
};

double ratio(double measured, double expected) { return expected > 0 ? measured / expected : 1; }

class ScratchFile {
 public:
  ScratchFile() = default;
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { remove_file(path); }

  const std::filesystem::path path =
      own_file(std::filesystem::temp_directory_path(), digest_of(std::random_device()(), "trial"), ".segment");
};

class Estimator {
 public:
  Estimator(const Scene& scene, const Task& task)
      : scene_(scene), task_(task), spec_({.scene = scene}), budget_(spec_, 0) {}

  Estimate estimate() {
    const double cpu_before = process_cpu_seconds();
    survey_ = survey_scene(scene_, samplers_, task_);
    const double surveying = process_cpu_seconds() - cpu_before - samplers_.orbit_seconds();
    const std::vector<Range> stretches =
        cut_at_multiples(spec_.frames, (spec_.film_frames + kStretches - 1) / kStretches);
    const RenderCost cost = count(stretches);
    for (const size_t place : trial_places()) run_trial(stretches[place], costs_[place]);

    const Calibration& seen = calibration_;
    const double pixels = static_cast<double>(spec_.format.size.area()) * static_cast<double>(spec_.film_frames);
    const double encoding = spec_.format.encoder == Encoder::kSoftware
                                ? pixels * seen.encoding / seen.pixels
                                : spec_.format.seconds_per_frame() * static_cast<double>(spec_.film_frames);
    const double parallel = std::max(0.0, surveying) +
                            (cost.iterating + cost.start) * ratio(seen.iterating, seen.expected.iterating) +
                            cost.compositing * ratio(seen.compositing, seen.expected.compositing) + encoding;
    Estimate estimate{.cpu_seconds = parallel + samplers_.orbit_seconds(), .threads = allowed_threads()};
    // Everything waits for the reference orbit.
    estimate.seconds = parallel / std::max(1.0, estimate.threads * kBusyShare) + samplers_.orbit_seconds();
    const int lanes = budget_.lanes;
    estimate.memory =
        kProgramMemory + lanes * (cost.memory + queue_memory(spec_.format.size) + spec_.format.encoder_memory());
    estimate.warning = budget_.warning(estimate.memory);
    estimate.output = static_cast<int64_t>(pixels * seen.bytes / seen.pixels);
    // The segments and the video that they are joined into, and the dear tiles that are kept for resuming.
    estimate.disk = 2 * estimate.output + std::min(3 * cost.samples, live_tile_cap(spec_, lanes));
    return estimate;
  }

 private:
  RenderCost count(const std::vector<Range>& stretches) {
    const Plan plan(scene_, survey_);
    RenderCost sum;
    for (const Range stretch : stretches) {
      task_.report("probing", ratio(static_cast<double>(costs_.size()), static_cast<double>(stretches.size())));
      const RenderCost& cost = costs_.emplace_back(expected_cost(plan, stretch, {}, samplers_, task_));
      sum.iterating += cost.iterating;
      sum.compositing += cost.compositing;
      sum.samples += cost.samples;
      sum.memory = std::max(sum.memory, cost.memory);
    }
    sum.start = costs_.front().start;
    return sum;
  }

  std::vector<size_t> trial_places() const {
    const size_t trials = std::min<size_t>(kTrials, costs_.size());
    std::vector<size_t> places(trials);
    for (size_t i = 0; i < trials; ++i) places[i] = (2 * i + 1) * costs_.size() / (2 * trials);
    return places;
  }

  Size trial_size(Range frames, Range stretch, const RenderCost& cost) const {
    const Size size = spec_.format.size;
    const double share = static_cast<double>(frames.size()) / static_cast<double>(stretch.size());
    const double units = cost.start + share * (cost.iterating + cost.compositing);
    const double side =
        std::clamp<double>(size.shorter() * std::sqrt(ratio(kTrialUnits, units)), kLeastTrialSide, kTrialSide);
    return side < size.shorter() ? scaled_size(size, static_cast<int>(side)) : size;
  }

  void run_trial(Range stretch, const RenderCost& cost) {
    const int64_t length = std::min(kTrialFrames, spec_.film_frames);
    const int64_t first =
        std::clamp<int64_t>((stretch.first + stretch.end - length) / 2, 0, spec_.film_frames - length);
    const Range frames{first, first + length};
    // Video hardware may be on other machines only, so software stands in for it to predict the video's size.
    Scene in_software = scene_;
    in_software.video.encoder = Encoder::kSoftware;
    const FilmSpec small({.scene = in_software, .variant = {.size = trial_size(frames, stretch, cost)}});
    const Plan plan(small.scene, survey_);
    // Each count tries only a few tiles, so several are averaged.
    const std::vector<Range> parts = cut_at_multiples(frames, kTrialFrames / 3);
    for (const Range part : parts) {
      const RenderCost expected = expected_cost(plan, part, {}, samplers_, task_);
      calibration_.expected.iterating += expected.start / static_cast<double>(parts.size()) + expected.iterating;
      calibration_.expected.compositing += expected.compositing;
    }
    encode(format_for(frames, small.format, plan.timeline()), frames, draw(plan, small.format, frames));
  }

  std::vector<PixelBuffer> draw(const Plan& plan, const VideoFormat& format, Range frames) {
    const double cpu_before = process_cpu_seconds(), sampled_before = samplers_.sample_seconds();
    const double orbit_before = samplers_.orbit_seconds();
    Renderer renderer(plan, samplers_, {});
    std::vector<PixelBuffer> pictures(frames.size());
    Picture picture;
    for (int64_t i = 0; i < frames.size(); ++i) {
      task_.report("timing", static_cast<double>(i) / static_cast<double>(frames.size()));
      renderer.draw_frame(frames.first + i, picture, task_);
      convert(picture, format.layout(), pictures[i]);
    }
    const double cpu = process_cpu_seconds() - cpu_before - (samplers_.orbit_seconds() - orbit_before);
    const double sampled = samplers_.sample_seconds() - sampled_before;
    const double share = ratio(sampled, sampled + renderer.composite_seconds());
    calibration_.iterating += cpu * share;
    calibration_.compositing += cpu * (1 - share);
    return pictures;
  }

  void encode(const VideoFormat& format, Range frames, const std::vector<PixelBuffer>& pictures) {
    const ScratchFile scratch;
    const double cpu_before = process_cpu_seconds();
    SegmentEncoder encoder(scratch.path, format, frames, {});
    for (const PixelBuffer& buffer : pictures) encoder.add(buffer);
    encoder.finish(task_);
    calibration_.encoding += process_cpu_seconds() - cpu_before;
    calibration_.pixels += static_cast<double>(format.size.area() * frames.size());
    calibration_.bytes += static_cast<double>(std::filesystem::file_size(scratch.path));
  }

  const Scene& scene_;
  const Task& task_;
  const FilmSpec spec_;
  const MemoryBudget budget_;  // Made before the trials take their share.
  Samplers samplers_;
  Survey survey_;
  std::vector<RenderCost> costs_;  // Of each stretch.
  Calibration calibration_;
};

}  // namespace

std::string Estimate::text() const {
  return fmt::format(
      "render time: about {} on {} ({} of CPU time)\nmemory: about {}\ndisk: about {} for the video, "
      "and up to {} while it renders\n",
      duration_text(seconds), counted(threads, "thread"), duration_text(cpu_seconds), bytes_text(memory),
      bytes_text(output), bytes_text(disk));
}

Estimate estimate_render(const Scene& scene, const Task& task) { return Estimator(scene, task).estimate(); }

}  // namespace plunge
