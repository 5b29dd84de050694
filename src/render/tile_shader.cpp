#include "render/tile_shader.h"

#include <utility>

namespace plunge {

static_assert(kShadedSide == kTileSide);

Channels channels_of(const Appearance& appearance) {
  Channels channels;
  if (appearance.needs_gradient()) channels |= {Channel::kGradient};
  if (appearance.colours_interior()) channels |= {Channel::kInterior};
  for (const auto& [source, channel] : {std::pair{LayerSource::kEscapeAngle, Channel::kEscapeAngle},
                                        {LayerSource::kFieldLines, Channel::kEscapeAngle},
                                        {LayerSource::kStripe, Channel::kStripe},
                                        {LayerSource::kTriangle, Channel::kTriangle},
                                        {LayerSource::kCrossTrap, Channel::kCrossTrap},
                                        {LayerSource::kPointTrap, Channel::kPointTrap}}) {
    if (appearance.reads(source)) channels |= {channel};
  }
  return channels;
}

TileShader::TileShader(const Shot& shot, const Grid& grid, double samples_per_pixel, std::complex<float> light)
    : frame_(shot.frame),
      channels_(channels_of(appearance())),
      context_{.samples_per_pixel = samples_per_pixel,
               .log2_step = abs(grid.step).log2(),
               .to_plane = std::complex<float>(grid.step.over(abs(grid.step))),
               .light = light,
               .palette_offset = frame_.palette_offset,
               .power = frame_.formula.power,
               .count_lag = frame_.formula.count_lag(),
               .dwell = frame_.dwell,
               .prefilter = shot.sampling.prefilter} {}

void TileShader::shade(const Tile& tile, double last_count, std::span<Pixel, kTileSamples> colours) const {
  // A tile may hold more channels than this frame asked for, and they must not change its colours.
  const auto plane = [&](Channel channel, int component = 0) {
    return channels_.has(channel) ? tile.plane(channel, component) : nullptr;
  };
  const SamplePlanes planes{
      .base_count = tile.base(),
      .base_phase = frame_.curve ? frame_.curve->phase(tile.base()) : tile.base() / frame_.palette_size,
      .counts = tile.offsets(),
      .count_limit = static_cast<float>(last_count - tile.base()),
      .phases = tile.values(),
      .phase_scale = frame_.curve ? 1 : static_cast<float>(1 / frame_.palette_size),
      .gradient = {plane(Channel::kGradient, 0), plane(Channel::kGradient, 1)},
      .escape_angle = plane(Channel::kEscapeAngle),
      .stripe = plane(Channel::kStripe),
      .triangle = plane(Channel::kTriangle),
      .cross_trap = plane(Channel::kCrossTrap),
      .point_trap = plane(Channel::kPointTrap),
      .multiplier = {plane(Channel::kInterior, 0), plane(Channel::kInterior, 1)},
      .dome = {plane(Channel::kInterior, 3), plane(Channel::kInterior, 4)},
      .period = plane(Channel::kInterior, 2)};
  shade_layers(appearance(), planes, context_, colours);
}

}  // namespace plunge
