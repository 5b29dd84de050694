#include "picture/render/tile_shader.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "picture/tiles/spread.h"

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

ShadingContext shading_context(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed) {
  // Lengths are in pixels of a picture whose shorter side is this, so that a look is alike at any size.
  constexpr double kReferenceSide = 1080;
  const Frame& frame = sampled.frame;
  const ComplexExp& step = placed.level->grid.step;
  const double side = placed.density * layout.size.shorter();
  const Transform<PictureSpace, PictureSpace> upward{{1, 0, 0, sampled.flip ? 1.0 : -1.0}};
  ShadingContext context{.samples_per_pixel = side / kReferenceSide,
                         .log2_step = abs(step).log2(),
                         .to_plane = std::complex<float>(step.over(abs(step))),
                         .palette_offset = frame.palette_offset,
                         .formula = frame.formula,
                         .dwell = frame.dwell,
                         .prefilter = sampled.sampling.prefilter,
                         .gradient_map = layout.gradient_map,
                         .rotation = layout.rotation,
                         .flip = sampled.flip,
                         .center = placed.center,
                         .to_screen = layout.turn.unit_inverse().then(upward) / (side / 2)};
  context.light = GridLight(frame.look->lighting, context).direction;
  return context;
}

TileShader::TileShader(const Frame& frame, const ShadingContext& context)
    : frame_(frame),
      channels_(frame.look->channels()),
      last_count_(frame.formula.last_count(frame.dwell)),
      shader_(*frame.look, context) {
  const Look& look = *frame_.look;
  std::array<uint16_t, 4> packed{};
  inside_ = to_linear(look.inside);
  pack_colours(&inside_, 1, packed.data());
  unpack_colours(packed.data(), 1, &inside_);

  const double scale = frame.curve ? 1 : 1 / frame.palette_size;
  for (int code = 0; code <= UINT8_MAX && shader_.reads_spreads(); ++code) {
    const double spread = scale * std::exp2(kLeastSpreadOctave + code / kSpreadStepsPerOctave);
    variance_of_spread_.push_back(
        static_cast<float>(std::min(std::pow(kBlurScale * std::pow(spread, kBlurPower), 2), 1e6)));
  }

  Hasher hasher;
  const auto add_matrix = [&](const auto& map) { hasher.add(map.xx, map.xy, map.yx, map.yy); };
  hasher.add(look.fade, look.inside, context.palette_offset, context.prefilter);
  for (const std::vector<ReadyLayer>* layers : {&shader_.layers, &shader_.next_layers}) {
    hasher.add(layers->size());
    for (const ReadyLayer& ready : *layers) {
      const Layer& layer = ready.layer;
      hasher.add(layer, ready.by_spreads);
      if (layer.reads(LayerSource::kCount))
        hasher.add(frame.curve ? frame.curve->digest() : digest_of(frame.palette_size));
      if (layer.is_lit()) hasher.add(context.light.real(), context.light.imag());
      if (layer.light || layer.reads_any(is_in_pixels)) hasher.add(context.samples_per_pixel);
      if (layer.light) hasher.add(context.flip), add_matrix(context.rotation.matrix);
      if (layer.reads_screen()) hasher.add(context.center.x, context.center.y), add_matrix(context.to_screen.matrix);
    }
  }
  if (channels_.has(Channel::kGradient)) add_matrix(context.gradient_map);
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

const float* TileShader::phase_variance(const SamplePlanes& planes) const {
  // Capped at the highest count that escaped, so that kept colours depend on no more than which samples did.
  float cap = 0;
  for (size_t i = 0; i < kTileSamples; ++i)
    cap = std::max(cap, planes.counts[i] < planes.count_limit ? planes.phases[i] : 0);
  std::array<uint8_t, kTileSamples> codes;
  measure_spreads(planes.phases, cap, codes);
  thread_local std::vector<float> variances(kTileSamples);
  std::ranges::transform(codes, variances.begin(), [this](uint8_t code) { return variance_of_spread_[code]; });
  return variances.data();
}

void TileShader::shade(const Tile& tile, TileIndex index, const Block& part, Rows<Pixel> out) const {
  SamplePlanes planes = planes_of(tile);
  planes.corner = {static_cast<double>(index.column * kTileSide), static_cast<double>(index.row * kTileSide)};
  const float past_dwell = std::nextafter(static_cast<float>(shader_.context.dwell), HUGE_VALF);
  const Digest key = digest_of(key_, count_below(planes.counts, planes.count_limit),
                               planes.period != nullptr ? count_below(planes.period, past_dwell) : 0);
  const ColourMemo::Colours& packed = tile.colour_memo().get(key, [&](ColourMemo::Colours& made) {
    thread_local std::vector<Pixel> colours(kTileSamples);
    thread_local std::vector<float> buffer;
    if (channels_.has(Channel::kGradient))
      planes.gradient = mapped_gradient(tile, shader_.context.gradient_map, {0, kTileSide}, buffer);
    if (!variance_of_spread_.empty()) planes.phase_variance = phase_variance(planes);
    shader_.shade(planes, std::span(colours).first<kTileSamples>());
    pack_colours(colours.data(), kTileSamples, made.data());
  });
  for (int64_t y = 0; y < part.rows.size(); ++y)
    unpack_colours(&packed[4 * ((part.rows.first + y) * kTileSide + part.columns.first)], part.columns.size(),
                   out.row(y));
}

}  // namespace plunge
