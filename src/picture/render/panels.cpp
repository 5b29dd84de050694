#include "picture/render/panels.h"

#include "picture/render/cross_fade.h"
#include "scene/plan/travel.h"

namespace plunge {
namespace {

// Pictures with no levels to lean on take this many samples a pixel unless the scene says otherwise.
constexpr int kSamplesWithoutLevels = 4;
// Motion blur takes an exposure for each so many pixels that a corner moves.
constexpr double kPixelsPerExposure = 2;
constexpr int kMostExposures = 24, kMostUncachedExposures = 6;
constexpr int64_t kLargestJuliaDwell = 5000;

Sampling pixel_grid(const Scene& scene, int samples) {
  return {.kind = Sampling::Kind::kPixelGrid, .samples = samples, .prefilter = prefilters(scene)};
}

Sampling choose_sampling(const Plan& plan, int64_t index, const Frame& frame, bool reuse) {
  const RenderSettings& settings = plan.scene().render;
  const int samples = frame_samples(plan);
  if (!reuse) return pixel_grid(plan.scene(), samples);
  const int alone = std::max(samples, kSamplesWithoutLevels);
  if (plan.frame_count() <= 2) return pixel_grid(plan.scene(), alone);
  // Looking back, not ahead, so that an edit to a later leg changes no earlier frame.
  const double levels = new_levels(plan.frame(index == 0 ? 1 : index - 1), frame, settings.pixelation);
  if (levels * samples * settings.pixelation * settings.pixelation > alone) return pixel_grid(plan.scene(), alone);
  return {.samples = samples, .pixelation = settings.pixelation, .prefilter = prefilters(plan.scene())};
}

// The highest dwell while this frame's levels, and those that take samples from them, are in use. A dwell that soars
// within that time is followed in steps, since points inside the set may cost the whole of it.
int64_t dwell_ahead(const Plan& plan, int64_t index, const Frame& frame) {
  constexpr int64_t kLargestRise = 8;
  const double octaves = 4 * std::log2(plan.scene().render.pixelation);
  int64_t dwell = frame.dwell;
  for (int64_t ahead = 1; index + ahead / 2 < plan.frame_count(); ahead *= 2) {
    const Frame later = plan.frame(std::min(index + ahead, plan.frame_count() - 1));
    dwell = std::max(dwell, later.dwell);
    if (std::abs((later.view.radius / frame.view.radius).log2()) > octaves) break;
  }
  return std::min(dwell, kLargestRise * frame.dwell);
}

// `sampled` at another time.
SampledFrame exposure_at(const Plan& plan, double time, SampledFrame sampled) {
  sampled.frame = plan.at(time);
  if (sampled.sampling.kind == Sampling::Kind::kLevels && sampled.sampling.prefilter)
    sampled.cross_fade = cross_fade_at(plan, time, sampled.frame);
  return sampled;
}

std::vector<SampledFrame> exposures_about(const Plan& plan, double time, const SampledFrame& sharp) {
  const double open = plan.scene().render.shutter / 360 / plan.scene().video.fps.per_second();
  if (open <= 0) return {exposure_at(plan, time, sharp)};
  // Just before the first frame is the end of a bounce's way back, which must not show in it.
  const auto after = [time](double offset) { return time < 0 ? time + offset : std::max(time + offset, 0.0); };
  const Travel travel = Travel::between(plan.at(after(-open / 2)).view, plan.at(after(open / 2)).view);
  const double corner = std::hypot(sharp.size.width, sharp.size.height) / 2;
  const double pixels = corner * std::hypot((travel.octaves + travel.skew) * std::log(2), travel.radians) +
                        travel.radii * sharp.size.shorter() / 2;
  const double most = sharp.sampling.kind == Sampling::Kind::kLevels ? kMostExposures : kMostUncachedExposures;
  const int count = static_cast<int>(std::clamp(std::ceil(pixels / kPixelsPerExposure), 1.0, most));
  std::vector<SampledFrame> exposures(count, sharp);
  for (int i = 0; i < count; ++i) {
    const double offset = open * ((i + 0.5) / count - 0.5);
    exposures[i] = exposure_at(plan, after(offset), sharp);
    // A cut between looks is an edit, which no shutter blurs.
    if (std::abs(exposures[i].frame.look->progress() - sharp.frame.look->progress()) == 1)
      exposures[i] = exposure_at(plan, after(-offset), sharp);
  }
  return exposures;
}

// The whole Julia set of the frame's centre. The constant is rounded, so that a zoom soon shows the same picture again.
SampledFrame julia_frame(const Scene& scene, const Frame& frame, Size size, int samples) {
  static const auto curve = std::make_shared<const PhaseCurve>(std::vector<PhaseCurve::CycleGoal>{{2, 14}});
  Frame julia{.formula = frame.formula,
              .dwell = std::min(frame.dwell, kLargestJuliaDwell),
              .palette_offset = frame.palette_offset,
              .curve = curve,
              .look = frame.look};
  julia.formula.julia = frame.view.anchor.moved(frame.view.offset, 1e-8);
  julia.view = View::at({}, std::max(1.3, 1.8 * size.shorter() / size.width));
  return {julia, size, pixel_grid(scene, std::max(samples, kSamplesWithoutLevels))};
}

// The fractal's own panel is first, and has one exposure.
std::vector<Panel> arrange(const Scene& scene, const Frame& frame, const Sampling& sampling) {
  const Size whole = scene.video.size;
  std::vector<Panel> panels{{.exposures = {{frame, whole, sampling}}}};
  if (scene.julia_view == JuliaView::kBeside && whole.height > whole.width) {
    const int half = whole.height / 2;
    panels[0].exposures[0].size.height = half;
    panels.push_back({0, half, 0, {julia_frame(scene, frame, {whole.width, whole.height - half}, sampling.samples)}});
  } else if ((scene.julia_view == JuliaView::kBeside || scene.julia_view == JuliaView::kSideBySide) &&
             whole.width >= 2) {
    const int half = whole.width / 2;
    panels[0].exposures[0].size.width = half;
    panels.push_back({half, 0, 0, {julia_frame(scene, frame, {whole.width - half, whole.height}, sampling.samples)}});
  } else if (scene.julia_view == JuliaView::kInset && whole.shorter() >= 16) {
    const Size inset{whole.width * 3 / 10, whole.height * 3 / 10};
    const int border = std::max(1, whole.shorter() / 540), margin = whole.shorter() / 30 + border;
    panels.push_back(
        {whole.width - inset.width - margin, margin, border, {julia_frame(scene, frame, inset, sampling.samples)}});
  }
  return panels;
}

}  // namespace

void Panel::hash_into(Hasher& hasher) const {
  hasher.add(left, top, border, exposures.size());
  for (const SampledFrame& sampled : exposures) hasher.add(sampled);
}

double new_levels(const Frame& before, const Frame& frame, double pixelation) {
  if (before.formula != frame.formula) return HUGE_VAL;
  // A pan uncovers a strip of each of two or three levels; the picture is two radii high or more.
  const Travel travel = Travel::between(before.view, frame.view);
  // A step to another lattice replaces all that a frame holds, which is about this many levels.
  constexpr double kLevelsHeld = 2;
  return travel.octaves / std::log2(pixelation) + travel.radii + travel.skew * kLevelsHeld / LatticeTrack::kLongestStep;
}

std::vector<Panel> frame_panels(const Plan& plan, int64_t index, bool reuse) {
  const Frame frame = plan.frame(index);
  const Sampling sampling = choose_sampling(plan, index, frame, reuse);
  std::vector<Panel> panels = arrange(plan.scene(), frame, sampling);
  SampledFrame& sharp = panels[0].exposures[0];
  if (sampling.kind == Sampling::Kind::kLevels) sharp.dwell_ahead = dwell_ahead(plan, index, frame);
  panels[0].exposures = exposures_about(plan, plan.timeline().time_of(index), sharp);
  return panels;
}

int frame_samples(const Plan& plan) { return plan.scene().render.samples.value_or(1); }

int still_samples(const Plan& plan) { return plan.scene().render.samples.value_or(kSamplesWithoutLevels); }

std::vector<Panel> still_panels(const Plan& plan, double time) {
  return arrange(plan.scene(), plan.at(time), pixel_grid(plan.scene(), still_samples(plan)));
}

}  // namespace plunge
