#include "picture/render/layout.h"

#include <bit>
#include <utility>

#include "picture/render/cross_fade.h"

namespace plunge {
namespace {

// The finest level fades in over this share of the way from one level to the next.
// Prefiltered levels look more alike, and need less; while it fades, a level costs as much as the whole frame below it.
constexpr double kPlainFade = 0.6, kPrefilteredFade = 0.35;
// A lattice that is soon left goes no finer than gives its smallest view this many times the density that it needs.
constexpr double kSpareDensity = 1.4;
// In pictures; more than any frame sees of a plate.
constexpr double kPlateExtent = 1 << 20;
// In pixels. The filter reaches 1.5 past a picture's edge, spreads up to 1 further, and the test for smoothness 4 more.
constexpr int kPixelMargin = 8;

// Smooth places keep a sample to a pixel at least. Of the channels, only the gradient is smooth wherever the count is.
std::shared_ptr<const Level> as_sampled(Level level, const Sampling& sampling) {
  constexpr unsigned kWidestStride = 8;
  const auto stride =
      static_cast<int>(std::min(kWidestStride, std::bit_floor(static_cast<unsigned>(std::sqrt(sampling.samples)))));
  if (sampling.prefilter && stride > 1 && Channels{Channel::kGradient}.contains(level.grid.channels)) {
    level.even = std::exchange(level.grid, level.grid.adaptive(stride));
    if (level.coarser) level.coarser = level.coarser->adaptive(stride);
    if (level.finer) level.finer = level.finer->adaptive(stride);
  }
  return std::make_shared<const Level>(std::move(level));
}

LatticeTrack::Lattice lattice_of(const Frame& frame) {
  if (!frame.lattices) return {frame.view.plane_skew()};
  return frame.lattices->weight < 0.5 ? frame.lattices->from : frame.lattices->to;
}

void lay_on_lattice(const Frame& frame, Layout& layout) {
  layout.lattice = lattice_of(frame).skew;
  layout.turn = turn_onto(layout.lattice, frame.view);
  layout.rotation = frame.view.turn().then(kPlaneToLevel);
  // Gradients go by the transpose of the map that offsets go by.
  const Matrix rest = frame.view.plane_skew().relative_to(layout.lattice);
  layout.gradient_map = {static_cast<float>(rest.xx), static_cast<float>(rest.yx), static_cast<float>(rest.xy),
                         static_cast<float>(rest.yy)};
}

}  // namespace

Transform<PictureSpace, GridSpace> turn_onto(const Skew& lattice, const View& view) {
  return view.turn()
      .then(Transform<PlaneSpace, PlaneSpace>{view.plane_skew().relative_to(lattice)})
      .then(kPlaneToLevel);
}

LevelWindow Layout::window(const PlacedLevel& placed) const {
  const double per_feather = 2 / (placed.window * PlacedLevel::kFeather);
  return {per_feather / size.width, per_feather / size.height, placed.opacity};
}

PicturePoint Layout::reach(const PlacedLevel& placed) const {
  const double share =
      std::min(extent == Extent::kPlate ? kPlateExtent : 1, placed.window * (1 + PlacedLevel::kFeather));
  return PicturePoint{static_cast<double>(size.width), static_cast<double>(size.height)} * (share / 2);
}

Layout LayoutMaker::make(const SampledFrame& sampled, Layout::Extent extent) {
  const Channels channels = sampled.frame.look->channels();
  const View& view = sampled.frame.view;
  const std::shared_ptr<Sampler> sampler = samplers_.get(sampled.frame.formula, view);
  Layout layout{.size = sampled.size, .extent = extent};
  if (sampled.sampling.kind == Sampling::Kind::kPixelGrid) {
    const int split = split_for(sampled.sampling.samples);
    layout.filtered = split > 1;
    layout.levels.push_back(
        {.level = as_sampled({Grid::of_pixels(sampler, view, sampled.size, kPixelMargin, split, channels)},
                             sampled.sampling),
         .center = {split * (sampled.size.width / 2.0) - 0.5, split * (sampled.size.height / 2.0) - 0.5},
         .density = static_cast<double>(split)});
    return layout;
  }
  lay_on_lattice(sampled.frame, layout);
  const FloatExp pixel = view.radius * 2 / sampled.size.shorter();
  const double pixelation = sampled.sampling.pixelation;
  // The level, as a real number, that has just enough samples.
  const double depth = (std::sqrt(sampled.sampling.samples) / pixel).log2() / std::log2(pixelation);
  const double coarser_levels =
      extent == Layout::Extent::kPlate ? std::ceil(std::log(kCrossFadeZoom) / std::log(pixelation)) : 0;

  double finest = HUGE_VAL;
  if (const FloatExp least = lattice_of(sampled.frame).least_radius; !least.is_zero())
    finest = std::ceil(depth + (view.radius / least * kSpareDensity).log2() / std::log2(pixelation));
  const double fade = sampled.sampling.prefilter ? kPrefilteredFade : kPlainFade;

  for (auto number = static_cast<int64_t>(std::ceil(depth) - coarser_levels);; ++number) {
    const double ahead = static_cast<double>(number) - depth;
    PlacedLevel placed{.level = level(sampler, sampled, number, channels, layout.lattice)};
    placed.center = placed.level->grid.locate(view.offset);
    placed.density = (pixel / placed.level->grid.step.re).to_double();
    if (!layout.levels.empty()) placed.window = std::pow(pixelation, 1 - ahead);
    placed.opacity = std::min(1.0, (2 + fade - ahead) / fade);
    layout.levels.push_back(std::move(placed));
    if (sampled.sampling.kind == Sampling::Kind::kOneLevel || ahead + 1 >= 2 + fade ||
        static_cast<double>(number) >= finest)
      return layout;
  }
}

std::shared_ptr<const Level> LayoutMaker::level(const std::shared_ptr<Sampler>& sampler, const SampledFrame& sampled,
                                                int64_t number, Channels channels, const Skew& lattice) {
  constexpr size_t kLevelsKept = 16;
  const double pixelation = sampled.sampling.pixelation;
  const Digest key = digest_of(sampler->key().own(), sampled.sampling, number, channels, lattice);
  if (const auto found = levels_.find(key); found != levels_.end()) return found->second;
  // Levels hold their sampler, whose orbit may be large.
  const bool other_sampler = !levels_.empty() && levels_.begin()->second->grid.sampler != sampler;
  if (other_sampler || levels_.size() >= kLevelsKept) levels_.clear();
  const auto grid = [&](int64_t at) {
    return Grid::of_level(sampler, sampled.frame.view.anchor, pixelation, at, channels, lattice);
  };
  return levels_[key] =
             as_sampled(pixelation == 2 ? Level{grid(number), grid(number - 1), grid(number + 1)} : Level{grid(number)},
                        sampled.sampling);
}

}  // namespace plunge
