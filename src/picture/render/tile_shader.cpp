#include "picture/render/tile_shader.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace plunge {

namespace {

static_assert(kShadedSide == kTileSide);

void pack_colours(const Pixel* colours, size_t count, uint16_t* packed) {
  for (size_t i = 0; i < count; ++i) {
    const auto parts = std::bit_cast<std::array<float, 4>>(colours[i]);
    for (size_t part = 0; part < 4; ++part) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): nothing below 0 matters, and lround() would not vectorise.
      const auto level = static_cast<int32_t>(parts[part] * ColourMemo::kWhite + 0.5F);
      packed[4 * i + part] = static_cast<uint16_t>(std::clamp<int32_t>(level, 0, UINT16_MAX));
    }
  }
}

void unpack_colours(const uint16_t* packed, size_t count, Pixel* colours) {
  using Levels = uint16_t __attribute__((vector_size(4 * sizeof(uint16_t))));
  using Wholes = int32_t __attribute__((vector_size(sizeof(Pixel))));
  using Parts = float __attribute__((vector_size(sizeof(Pixel))));
  for (size_t i = 0; i < count; ++i) {
    Levels levels;
    std::memcpy(&levels, packed + 4 * i, sizeof(levels));
    const Parts parts = __builtin_convertvector(__builtin_convertvector(levels, Wholes), Parts);
    colours[i] = std::bit_cast<Pixel>(parts * (1 / ColourMemo::kWhite));
  }
}

// A higher dwell only ever adds to the samples that pass, so their number tells which they are.
int count_below(const float* values, float limit) {
  int count = 0;
  for (size_t i = 0; i < kTileSamples; ++i) count += values[i] < limit ? 1 : 0;
  return count;
}

}  // namespace

SamplePlanes::Pair mapped_gradient(const Tile& tile, const GradientMap& map, Range rows, std::vector<float>& buffer) {
  const float *x = tile.plane(Channel::kGradient, 0), *y = tile.plane(Channel::kGradient, 1);
  if (map.is_identity() || x == nullptr) return {x, y};
  buffer.resize(2 * kTileSamples + kRowSlack);
  rows = overlap(rows, {0, kTileSide});
  const int64_t first = rows.first * kTileSide;
  map.apply({x + first, y + first}, rows.size() * kTileSide, &buffer[first], &buffer[kTileSamples + first]);
  return {buffer.data(), &buffer[kTileSamples]};
}

TileShader::TileShader(const SampledFrame& sampled, const Grid& grid, double last_count, double samples_per_pixel,
                       std::complex<float> light, const GradientMap& gradient_map)
    : frame_(sampled.frame),
      channels_(frame_.look->channels()),
      last_count_(last_count),
      shader_{*frame_.look,
              {.samples_per_pixel = samples_per_pixel,
               .log2_step = abs(grid.step).log2(),
               .to_plane = std::complex<float>(grid.step.over(abs(grid.step))),
               .light = light,
               .palette_offset = frame_.palette_offset,
               .formula = frame_.formula,
               .dwell = frame_.dwell,
               .prefilter = sampled.sampling.prefilter,
               .gradient_map = gradient_map}} {
  const Look& look = *frame_.look;
  std::array<uint16_t, 4> packed{};
  inside_ = to_linear(look.inside);
  pack_colours(&inside_, 1, packed.data());
  unpack_colours(packed.data(), 1, &inside_);

  Hasher hasher;
  hasher.add(look.layers.size(), look.fade, look.inside, shader_.context.palette_offset, shader_.context.prefilter);
  for (const Look* each = &look; each != nullptr; each = each->next.get())
    for (const Layer& layer : each->layers) hasher.add(layer);
  if (look.reads(LayerSource::kCount))
    hasher.add(frame_.curve ? frame_.curve->digest() : digest_of(frame_.palette_size));
  if (look.layers_are_lit()) hasher.add(double{light.real()}, double{light.imag()});
  if (look.reads(LayerSource::kDistance) || look.reads(LayerSource::kNearness) || look.reads(LayerSource::kSlope))
    hasher.add(samples_per_pixel);
  if (channels_.has(Channel::kGradient)) hasher.add(gradient_map.xx, gradient_map.xy, gradient_map.yx, gradient_map.yy);
  key_ = hasher.digest();
}

SamplePlanes TileShader::planes_of(const Tile& tile) const {
  // A tile may hold more channels than this frame asked for, and they must not change its colours.
  const auto plane = [&](Channel channel, int component = 0) {
    return channels_.has(channel) ? tile.plane(channel, component) : nullptr;
  };
  return {.base_count = tile.base(),
          .base_phase = frame_.curve ? frame_.curve->phase(tile.base()) : tile.base() / frame_.palette_size,
          .counts = tile.offsets(),
          .count_limit = static_cast<float>(last_count_ - tile.base()),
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
}

void TileShader::shade(const Tile& tile, const Block& part, Rows<Pixel> out) const {
  SamplePlanes planes = planes_of(tile);
  const float past_dwell = std::nextafter(static_cast<float>(shader_.context.dwell), HUGE_VALF);
  const Digest key = digest_of(key_, count_below(planes.counts, planes.count_limit),
                               planes.period != nullptr ? count_below(planes.period, past_dwell) : 0);
  const ColourMemo::Colours& packed = tile.colour_memo().get(key, [&](ColourMemo::Colours& made) {
    thread_local std::vector<Pixel> colours(kTileSamples);
    thread_local std::vector<float> buffer;
    if (channels_.has(Channel::kGradient))
      planes.gradient = mapped_gradient(tile, shader_.context.gradient_map, {0, kTileSide}, buffer);
    shader_.shade(planes, std::span(colours).first<kTileSamples>());
    pack_colours(colours.data(), kTileSamples, made.data());
  });
  for (int64_t y = 0; y < part.rows.size(); ++y)
    unpack_colours(&packed[4 * ((part.rows.first + y) * kTileSide + part.columns.first)], part.columns.size(),
                   out.row(y));
}

}  // namespace plunge
