#include "picture/density/density_renderer.h"

#include <tbb/parallel_for.h>

#include <cmath>
#include <numbers>

namespace plunge {
namespace {

constexpr int kPictureVersion = 1;         // Raise it with any change to the sampling or the tones.
constexpr double kWorkPerSample = 25'000;  // For each pixel.

// Exposure is metered on small pictures at these intervals of the keyframes' clock, and smoothed between them, so it
// cannot flicker, and needs no other frame.
constexpr double kKnotSeconds = 0.5;
constexpr int kMeterBlur = 4;
// More work finds more of a deep view's haze, so the meter's keeps step with the picture's.
constexpr double kMeterShare = 0.05, kMostMeterWork = 1e10;

int rounded_up(int64_t value, int step) { return static_cast<int>((value + step - 1) / step * step); }

// A cubic B-spline's four knots about a time, and their weights.
std::array<std::pair<int64_t, double>, 4> knots_about(double time) {
  const auto knot = static_cast<int64_t>(std::floor(time / kKnotSeconds));
  const double t = time / kKnotSeconds - static_cast<double>(knot), s = 1 - t;
  return {{{knot - 1, s * s * s / 6},
           {knot, 2.0 / 3 - t * t * (1 - t / 2)},
           {knot + 1, 2.0 / 3 - s * s * (1 - s / 2)},
           {knot + 2, t * t * t / 6}}};
}

Window window_of(const View& view, Size size, bool flip) {
  const Point exact = view.center();
  const std::complex<double> center(exact.re.to_double(), exact.im.to_double());
  const ViewTransform to_plane = view.transform() * (size.shorter() / (2 * view.radius.to_double()));
  const PlaneVector right = to_plane({1, 0}), down = to_plane({0, flip ? -1.0 : 1.0});
  const std::complex<double> x(right.x, right.y), y(down.x, down.y);
  const auto origin = [&](std::complex<double> axis) { return -(axis * std::conj(center)).real(); };
  return {.x = x,
          .y = y,
          .x0 = origin(x),
          .y0 = origin(y),
          .half_width = size.width / 2.0,
          .half_height = size.height / 2.0};
}

// A large picture is made in strips, each sampled for itself, with a margin so that spread hits cross the seams.
struct Strips {
  Strips(Size size, int64_t most_pixels) {
    const int64_t count = (size.area() + most_pixels - 1) / most_pixels;
    const int64_t least_rows = (size.height + count - 1) / count;
    const double widest_blur = static_cast<double>(std::min<int64_t>(least_rows, size.width)) / (count > 1 ? 16 : 8);
    blur = std::max(std::ilogb(widest_blur), 0);
    // With little room to spread, trimming would take much of the light, and not the same from each strip.
    trim = blur >= (count > 1 ? 5 : 3);
    margin = count > 1 ? 1 << blur : 0;
    width = rounded_up(size.width, 1 << blur) + 2 * margin;
    rows = rounded_up(least_rows, 1 << blur);
  }
  int height() const { return rows + 2 * margin; }

  int blur = 0, margin = 0, width = 0, rows = 0;
  bool trim = false;
};

}  // namespace

DensityRenderer::DensityRenderer(const Plan& plan, const DensityStorage& storage, const DensityScale& scale)
    : plan_(plan),
      scene_(plan.scene()),
      settings_(scene_.density.value_or(DensitySettings())),
      storage_(storage),
      scale_(scale) {
  const Strips strips(scene_.video.size, scale.strip_pixels);
  if (std::max(strips.width, strips.height()) > 1 << Hit::kSideBits)
    throw InputError("a Buddhabrot's sides may be a million pixels at most");
}

DensityProblem DensityRenderer::problem_at(double time, Size size) const {
  const Frame frame = plan_.at(time);
  DensityProblem problem{.formula = frame.formula,
                         .window = window_of(frame.view, size, scene_.flip),
                         .dwells = {frame.dwell},
                         .bounded = settings_.kind == DensitySettings::Kind::kAntiBuddhabrot,
                         .seed = static_cast<uint64_t>(settings_.seed)};
  if (settings_.kind == DensitySettings::Kind::kNebulabrot)
    problem.dwells.assign(settings_.dwells.begin(), settings_.dwells.end());
  std::ranges::sort(problem.dwells);
  return problem;
}

DensityProblem DensityRenderer::meter_problem(int64_t knot) const {
  const Size size = scene_.video.size;
  const auto side = [&](double along, double across) {
    return rounded_up(std::lround(std::sqrt(scale_.meter_pixels * along / across)) + 1, 1 << kMeterBlur);
  };
  return problem_at(static_cast<double>(knot) * kKnotSeconds,
                    {side(size.width, size.height), side(size.height, size.width)});
}

DensityRenderer::Exposures DensityRenderer::exposures_at(double time, int samples, const Task& task) {
  const double usual_work = kWorkPerSample * samples * static_cast<double>(scene_.video.size.area());
  const double meter_work = std::max(scale_.meter_work, std::min(kMeterShare * usual_work, kMostMeterWork));
  Exposures blend;
  for (const auto& [knot, weight] : knots_about(time)) {
    const DensityProblem problem = meter_problem(knot);
    Exposures& metered = metered_[digest_of(problem, meter_work)];
    if (metered.empty()) {
      for (std::vector<float>& channel :
           measure_density(problem, {meter_work, kMeterBlur, true}, storage_, {task.stop}))
        metered.push_back(Exposure::suiting(std::move(channel), problem.bounded));
    }
    blend.resize(metered.size(), {0, 0, 0});
    for (size_t i = 0; i < metered.size(); ++i) {
      blend[i].log_white += weight * metered[i].log_white;
      blend[i].black += weight * metered[i].black;
      blend[i].contrast += weight * metered[i].contrast;
    }
  }
  return blend;
}

void DensityRenderer::load_strip(const DensityProblem& whole, int samples, int64_t row, const Task& task) {
  const Size size = whole.size();
  const Strips strips(size, scale_.strip_pixels);
  const int64_t top = row / strips.rows * strips.rows;
  const Digest key = digest_of(whole, samples, top);
  if (key == strip_.key) return;
  DensityProblem problem = whole;
  Window& window = problem.window;
  window.half_width = strips.width / 2.0;
  window.half_height = strips.height() / 2.0;
  window.x0 += whole.window.half_width + strips.margin - window.half_width;
  window.y0 += whole.window.half_height + strips.margin - static_cast<double>(top) - window.half_height;
  const Effort effort{kWorkPerSample * samples * size.width * strips.rows, strips.blur, strips.trim};
  strip_ = {};
  Densities densities = measure_density(problem, effort, storage_, task);
  strip_ = {.key = key,
            .rows = {top, top + strips.rows},
            .width = strips.width,
            .margin = strips.margin,
            .densities = std::move(densities)};
}

void DensityRenderer::shade_row(int64_t y, const Exposures& exposures, double palette_offset, Pixel* out) const {
  const int64_t first = (y - strip_.rows.first + strip_.margin) * strip_.width + strip_.margin;
  // A channel's tier is the place of its dwell in rising order.
  const auto tier_of = [&](int channel) {
    return std::ranges::count_if(settings_.dwells, [&](int64_t dwell) { return dwell < settings_.dwells[channel]; });
  };
  const std::array tiers = {tier_of(0), tier_of(1), tier_of(2)};
  for (int x = 0; x < scene_.video.size.width; ++x) {
    const auto level = [&](size_t tier) {
      return exposures[tier].brightness(strip_.densities[tier][first + x], settings_.exposure);
    };
    out[x] = to_linear(exposures.size() == 1 ? tinted(level(0), scene_.look.palette(), palette_offset)
                                             : Srgb{level(tiers[0]), level(tiers[1]), level(tiers[2])});
  }
}

void DensityRenderer::draw(double time, int samples, Range rows, Picture& picture, const Task& task) {
  const DensityProblem whole = problem_at(time, scene_.video.size);
  const Exposures exposures = exposures_at(time, samples, task);
  const double palette_offset = plan_.at(time).palette_offset;
  picture.resize({scene_.video.size.width, static_cast<int>(rows.size())});
  for (int64_t first = rows.first; first < rows.end; first = strip_.rows.end) {
    load_strip(whole, samples, first, task);
    const auto shade = [&](int64_t y) { shade_row(y, exposures, palette_offset, picture.row(y - rows.first)); };
    tbb::task_group_context all(tbb::task_group_context::isolated);
    tbb::parallel_for(first, std::min(rows.end, strip_.rows.end), shade, all);
  }
}

Digest DensityRenderer::digest(double time, int samples) const {
  Hasher hasher;
  hasher.add(kPictureVersion, problem_at(time, scene_.video.size), samples, settings_.exposure, scene_.look.palette());
  hasher.add(plan_.at(time).palette_offset, settings_.dwells[0], settings_.dwells[1], settings_.dwells[2]);
  for (const auto& [knot, weight] : knots_about(time)) hasher.add(meter_problem(knot), weight);
  return hasher.digest();
}

double DensityRenderer::seconds(int samples) const {
  constexpr double kWithPilot = 1.15;
  return kWithPilot * kWorkPerSample * samples * static_cast<double>(scene_.video.size.area()) / kWorkPerSecond;
}

double DensityRenderer::orbits(int samples) const {
  constexpr double kUsualOrbitWork = 300;
  return seconds(samples) * kWorkPerSecond / kUsualOrbitWork;
}

int64_t DensityRenderer::memory() const {
  constexpr int64_t kBytesABin = 32, kPilotBytes = 100 << 20;  // A bin, its stored copies and its density.
  const Strips strips(scene_.video.size, scale_.strip_pixels);
  return kPilotBytes + kBytesABin * problem_at(0, scene_.video.size).tiers() * strips.width * strips.height();
}

}  // namespace plunge
