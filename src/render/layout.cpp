#include "render/layout.h"

#include <numbers>

namespace plunge {
namespace {

// The finest level fades in over this share of the way from one level to the next.
constexpr double kFade = 0.6;

}  // namespace

Layout::Window Layout::window(const Layer& layer) const {
  const double per_feather = 2 / (layer.window * Layer::kFeather);
  return {per_feather / size.width, per_feather / size.height, layer.opacity};
}

std::complex<double> Layout::reach(const Layer& layer) const {
  return std::complex<double>(size.width, size.height) * (std::min(1.0, layer.window * (1 + Layer::kFeather)) / 2);
}

Layout LayoutMaker::make(const Shot& shot, Channels channels) {
  const View& view = shot.frame.view;
  const std::shared_ptr<Sampler> sampler = samplers_.get(shot.frame.formula, view);
  Layout layout{.size = shot.size, .layers = {}};
  if (shot.sampling.kind == Sampling::Kind::kPixelGrid) {
    const int split = split_for(shot.sampling.samples);
    const std::complex<double> center(split * (shot.size.width / 2.0) - 0.5, split * (shot.size.height / 2.0) - 0.5);
    layout.filtered = split > 1;
    layout.layers.push_back({std::make_shared<Level>(Level{Grid::of_pixels(sampler, view, shot.size, split, channels)}),
                             center, static_cast<double>(split)});
    return layout;
  }
  if (const double degrees = std::fmod(view.rotation, 360); degrees != 0)
    layout.turn = std::polar(1.0, -degrees * std::numbers::pi / 180);
  const FloatExp pixel = view.radius * 2 / shot.size.shorter();
  const double pixelation = shot.sampling.pixelation;
  // The level, as a real number, that has just enough samples.
  const double depth = (std::sqrt(shot.sampling.samples) / pixel).log2() / std::log2(pixelation);

  for (auto number = static_cast<int64_t>(std::ceil(depth));; ++number) {
    const double ahead = static_cast<double>(number) - depth;
    Layer layer{level(sampler, shot, number, channels), {}};
    layer.center = layer.level->grid.locate(view.offset);
    layer.density = (pixel / layer.level->grid.step.re).to_double();
    if (!layout.layers.empty()) layer.window = std::pow(pixelation, 1 - ahead);
    layer.opacity = std::min(1.0, (2 + kFade - ahead) / kFade);
    layout.layers.push_back(std::move(layer));
    if (shot.sampling.kind == Sampling::Kind::kOneLevel || ahead + 1 >= 2 + kFade) return layout;
  }
}

std::shared_ptr<const Level> LayoutMaker::level(const std::shared_ptr<Sampler>& sampler, const Shot& shot,
                                                int64_t number, Channels channels) {
  constexpr size_t kLevelsKept = 16;
  const double pixelation = shot.sampling.pixelation;
  const Digest key = digest_of(sampler->id(), pixelation, number, channels);
  if (const auto found = levels_.find(key); found != levels_.end()) return found->second;
  // Levels hold their sampler, whose orbit may be large.
  const bool other_sampler = !levels_.empty() && levels_.begin()->second->grid.sampler != sampler;
  if (other_sampler || levels_.size() >= kLevelsKept) levels_.clear();
  const auto grid = [&](int64_t at) {
    return Grid::of_level(sampler, shot.frame.view.anchor, pixelation, at, channels);
  };
  return levels_[key] = std::make_shared<Level>(
             pixelation == 2 ? Level{grid(number), grid(number - 1), grid(number + 1)} : Level{grid(number)});
}

}  // namespace plunge
