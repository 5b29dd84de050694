#include "video/estimate/band_drift.h"

#include "scene/plan/probe.h"
#include "video/film/film.h"

namespace plunge {
namespace {

constexpr double kStretchSeconds = 1;
// In rendered zooms, four octaves a second made under a fifth of the picture flash, and five a fifth to a half of it.
constexpr double kLeastMotion = 4.5;
// Even where the usual count grows slowly, detail that passes by changes a pixel's colour at about this rate.
constexpr double kLeastCyclesAnOctave = 0.65;
// A view's usual count may be this many cycles, each of which a doubling of the palette's size takes away.
constexpr double kOctavesInASizeDoubling = 16;
// A palette that is this many times shorter than suits the view gives thin bands.
constexpr double kThinBands = 4;
// These keep the probes to a fraction of a second in all.
constexpr size_t kMostProbedStretches = 10;
constexpr int64_t kMostProbedDwell = 10'000;
constexpr double kDeepestProbe = -2000;  // Octaves.

}  // namespace

BandDrift::Stretch BandDrift::measured(const Timeline& timeline, Range frames, double fps) {
  Stretch stretch{.frames = frames, .log2_radius = -HUGE_VAL};
  double deepest = HUGE_VAL, last_radius = 0, last_size = 0;
  const auto stride = std::max<int64_t>(1, std::llround(fps / 20));
  for (int64_t index = frames.first; index < frames.end; index += stride) {
    const double time = timeline.time_of(index);
    const Frame frame = timeline.at(time);
    const double radius = frame.view.radius.log2();
    const double size = std::log2(unless_automatic(frame.palette_size).value_or(1));
    if (index > frames.first)
      stretch.motion += std::abs(radius - last_radius) + kOctavesInASizeDoubling * std::abs(size - last_size);
    last_radius = radius, last_size = size;
    if (radius > stretch.log2_radius) stretch.log2_radius = radius, stretch.widest_time = time;
    if (radius < deepest) deepest = radius, stretch.deepest_time = time;
  }
  stretch.motion *= deepest < kDeepestProbe ? 0 : fps / static_cast<double>(frames.size());
  return stretch;
}

BandDrift::BandDrift(const Scene& scene, const Timeline& timeline, const std::vector<Range>& frames, const Task& task) {
  if (scene.density) return;
  const double fps = scene.video.fps.per_second();
  for (const Range range : frames)
    for (const Range piece : cut_into_segments(range, std::max<int64_t>(2, std::llround(kStretchSeconds * fps))))
      if (const Stretch stretch = measured(timeline, piece, fps); stretch.motion >= kLeastMotion)
        stretches_.push_back(stretch);
  std::ranges::stable_sort(stretches_, std::greater(), &Stretch::motion);
  stretches_.resize(std::min(stretches_.size(), kMostProbedStretches));

  Samplers samplers;
  const auto probe = [&](double time) {
    Frame frame = timeline.at(time);
    frame.dwell = std::min(unless_automatic(frame.dwell).value_or(kMostProbedDwell), kMostProbedDwell);
    // The leg's own anchor may have far more digits than this view needs.
    frame.view = View::at(frame.view.center(), frame.view.radius, frame.view.rotation, frame.view.skew);
    return std::pair(probe_view(frame, scene.video.size, samplers, {task.stop}), frame.view.radius.log2());
  };
  for (Stretch& stretch : stretches_) {
    const auto [widest, from] = probe(stretch.widest_time);
    const auto [deepest, to] = probe(stretch.deepest_time);
    stretch.count = widest.usual_count;
    stretch.counts_an_octave = from > to ? (deepest.usual_count - widest.usual_count) / (from - to) : 0;
    stretch.cycle = widest.cycle > 0 && deepest.cycle > 0 ? (widest.cycle + deepest.cycle) / 2 : 0;
  }
}

double BandDrift::cycles(int64_t index, const Frame& before, const Frame& frame) const {
  const auto stretch = std::ranges::find_if(
      stretches_, [index](const Stretch& each) { return index >= each.frames.first && index < each.frames.end; });
  if (stretch == stretches_.end() || stretch->cycle == 0) return 0;
  const auto size_in = [&](const Frame& one) { return unless_automatic(one.palette_size).value_or(stretch->cycle); };
  const auto phase_in = [&](const Frame& one) {
    return (stretch->count + stretch->counts_an_octave * (stretch->log2_radius - one.view.radius.log2())) /
           size_in(one);
  };
  // A probe names no cycle under 6, however few the counts in view.
  if (stretch->cycle > kThinBands * std::max(size_in(frame), 2.0)) return 0;
  const double octaves = (before.view.radius / frame.view.radius).log2();
  const double by_detail = kLeastCyclesAnOctave * octaves * std::min(1.0, stretch->cycle / size_in(frame));
  const double by_count = phase_in(frame) - phase_in(before);
  return std::abs(by_count) > std::abs(by_detail) ? by_count : by_detail;
}

}  // namespace plunge
