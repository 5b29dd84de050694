#include "picture/render/colouring.h"

#include "picture/tiles/adaptive_filler.h"
#include "picture/tiles/spread.h"
#include "scene/colour/texture.h"

namespace plunge {
namespace {

constexpr int kFewestEntries = 4096, kMostEntries = 16384;

// Enough steps round the cycle that each is about one 8-bit level. More would only crowd the first-level cache.
int entries_for(const Palette& palette) {
  double total = 0;
  for (size_t i = 0; i < palette.stops.size(); ++i) {
    const Srgb &a = palette.stops[i].colour, &b = palette.stops[(i + 1) % palette.stops.size()].colour;
    total += 255 * std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)});
  }
  return static_cast<int>(
      std::bit_ceil(static_cast<unsigned>(std::clamp<double>(2 * total, kFewestEntries, kMostEntries))));
}

// Its spare entry is the inside colour.
std::shared_ptr<const BlurredPalette> plain_palette(const Look& look, bool deep_colour) {
  return shared_palette(digest_of("plain", look.layers.front().texture->digest(), look.inside, deep_colour), [&] {
    BlurredPalette blurred([&](double phase) { return to_linear(look.palette().at(phase)); },
                           deep_colour ? kMostEntries : entries_for(look.palette()), BlurredPalette::kCountLead);
    blurred.set_spare(to_linear(look.inside));
    return blurred;
  });
}

// The dwell that a frame's tiles need. It is a little more than the frame's own, so that no sample that counts as
// escaped in the frame can be missing from one tile and present in a tile of higher dwell.
int64_t tile_dwell(const Formula& formula, int64_t dwell) {
  // An escape to the largest double lowers a count by 10 / log2(power); a float offset rounds by one part in 2^24.
  return dwell + dwell / (1 << 20) + 1 + static_cast<int64_t>(formula.phases()) +
         static_cast<int64_t>(std::min(1000.0, 10 / std::log2(std::abs(formula.power))));
}

// Up to five significant bits.
int64_t stepped_dwell(int64_t dwell) {
  const auto step = static_cast<int64_t>(std::bit_floor(static_cast<uint64_t>(dwell) / 16 | 1));
  return (dwell + step - 1) / step * step;
}

// Entries that take a tile's own colours for their table. Along the set's edge the lighting mixes some of the outside's
// colour into a sample that is inside, so such a sample takes that of a neighbour which has escaped.
void own_entries(const TilePart& part, bool has_inside, Rows<uint32_t> out) {
  const auto& [columns, rows] = part.samples;
  const auto escaped = [&](int64_t x, int64_t y) {
    return x >= 0 && x < kTileSide && y >= 0 && y < kTileSide && part.values[y * kTileSide + x] < part.limit;
  };
  const auto entry = [](int64_t x, int64_t y) { return static_cast<uint32_t>((y * kTileSide + x) * sizeof(Pixel)); };
  for (int64_t y = rows.first; y < rows.end; ++y) {
    uint32_t* row = out.row(y - rows.first);
    for (int64_t x = columns.first; x < columns.end; ++x) row[x - columns.first] = entry(x, y);
    for (int64_t x = columns.first; x < columns.end && has_inside; ++x) {
      if (escaped(x, y)) continue;
      for (const auto& [right, down] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}})
        if (escaped(x + right, y + down)) row[x - columns.first] = entry(x + right, y + down);
    }
  }
}

}  // namespace

TileCache::Request tile_request(const SampledFrame& sampled) {
  const Frame& frame = sampled.frame;
  // Spreads look at counts up to a dwell, which rises in steps so that they need not be measured for every frame.
  const auto rounded = [&](int64_t dwell) { return sampled.sampling.prefilter ? stepped_dwell(dwell) : dwell; };
  const int64_t margin = sampled.sampling.prefilter ? kAdaptiveDwellMargin : 0;
  TileCache::Request request{.dwell = tile_dwell(frame.formula, rounded(frame.dwell)) + margin,
                             .dwell_ahead = tile_dwell(frame.formula, rounded(sampled.dwell_ahead)) + margin,
                             .preparation = {.curve = frame.curve.get(), .keeps_colours = !frame.look->is_plain()}};
  if (sampled.sampling.prefilter && frame.look->is_plain())
    request.preparation.spreads_up_to = frame.formula.last_count(rounded(frame.dwell));
  return request;
}

TileColouring::TileColouring(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed)
    : frame_(sampled.frame),
      context_(shading_context(sampled, layout, placed)),
      last_value_(frame_.formula.last_count(frame_.dwell)) {
  if (frame_.curve) last_value_ = frame_.curve->phase(last_value_);
  if (!frame_.look->is_plain()) {
    shader_.emplace(frame_, context_);
    return;
  }
  palette_ = plain_palette(*frame_.look, sampled.deep_colour);
  const double scale = frame_.curve ? 1 : 1 / frame_.palette_size;
  const double octaves_at_zero =
      std::log2(kBlurScale / BlurredPalette::kNarrowest) + kBlurPower * (std::log2(scale) + kLeastSpreadOctave);
  lookup_ = {.scale = static_cast<float>(scale),
             .plain_entries = palette_->plain_entries(),
             .row_scale = static_cast<float>(BlurredPalette::kRowsPerOctave * kBlurPower / kSpreadStepsPerOctave),
             .row_shift = static_cast<float>(BlurredPalette::kRowsPerOctave * octaves_at_zero),
             .first_row = palette_->first_visible_row()};
}

double TileColouring::base_phase(const Tile& tile) const {
  return frame_.curve ? frame_.curve->phase(tile.base()) : tile.base() / frame_.palette_size;
}

float TileColouring::limit(const Tile& tile) const {
  return static_cast<float>(last_value_ - (frame_.curve ? base_phase(tile) : tile.base()));
}

TilePart TileColouring::part_of(const Tile& tile, const Block& part) const {
  thread_local std::vector<float> buffer;
  const SamplePlanes::Pair gradient =
      is_lit() ? mapped_gradient(tile, context_.gradient_map, widened(part, 1).rows, buffer) : SamplePlanes::Pair();
  return {.samples = part,
          .values = tile.values(),
          .spreads = tile.spreads(),
          .gradient_x = gradient[0],
          .gradient_y = gradient[1],
          .limit = limit(tile)};
}

TableLookup TileColouring::lookup(const Tile& tile) const {
  const double shift = base_phase(tile) + frame_.palette_offset;
  TableLookup lookup = lookup_;
  lookup.shift = static_cast<float>(shift - std::floor(shift));
  return lookup;
}

bool TileColouring::is_all_inside(const Tile& tile) const {
  return tile.least_value() >= limit(tile) && !colours_interior_;
}

bool TileColouring::is_in_table(const Tile& tile) const {
  if (shader_ || is_lit()) return false;
  return !light_.prefilter || tile.greatest_value() < limit(tile) || is_all_inside(tile);
}

void TileColouring::entries(const Tile& tile, const Block& part, Rows<uint32_t> out) const {
  TableLookup with_inside = lookup(tile);
  with_inside.inside_entry = BlurredPalette::kSpareEntry * sizeof(Pixel);
  kernels_.look_up(part_of(tile, part), with_inside, out);
}

void TileColouring::list_planes(const Tile& tile, Range rows, std::vector<std::span<const std::byte>>& planes) {
  const auto add = [&](const auto* plane) {
    if (plane != nullptr)
      planes.push_back(as_bytes(std::span(plane + rows.first * kTileSide, rows.size() * kTileSide)));
  };
  add(tile.values());
  add(tile.spreads());
}

void TileColouring::colours(const Tile& tile, TileIndex index, const Block& part, Rows<Pixel> out) const {
  if (shader_) return layered_colours(*shader_, tile, index, part, out);
  thread_local std::vector<uint32_t> buffer;
  const Rows<uint32_t> entries = scratch_rows(buffer, kTileSide, kTileSide);
  const TilePart samples = part_of(tile, part);
  kernels_.look_up(samples, lookup(tile), entries);
  kernels_.shade_entries(samples, light_, inside_, entries, table().data(), out);
}

void TileColouring::layered_colours(const TileShader& shader, const Tile& tile, TileIndex index, const Block& part,
                                    Rows<Pixel> out) const {
  const TilePart samples = part_of(tile, part);
  const bool has_inside = tile.greatest_value() >= samples.limit;
  const bool has_outside = tile.least_value() < samples.limit;
  if (!has_outside || (!is_lit() && !(has_inside && light_.prefilter))) return shader.shade(tile, index, part, out);

  thread_local std::vector<Pixel> shaded(kTileSamples);
  const Block with_neighbours = overlap(widened(part, 1), samples_of({0, 0}));
  shader.shade(tile, index, with_neighbours,
               Rows<Pixel>{shaded.data(), kTileSide}.from(samples_of({0, 0}), with_neighbours));
  thread_local std::vector<uint32_t> buffer;
  const Rows<uint32_t> entries = scratch_rows(buffer, kTileSide, kTileSide);
  own_entries(samples, has_inside, entries);
  kernels_.shade_entries(samples, light_, inside_, entries, shaded.data(), out);
  if (!has_inside || !colours_interior_) return;
  // The lighting gave the inside its plain colour.
  const Rows<const Pixel> colours = samples.rows(shaded.data());
  const Size size = part.size();
  for (int y = 0; y < size.height; ++y) {
    const float* values = samples.rows(samples.values).row(y);
    for (int x = 0; x < size.width; ++x)
      if (!(values[x] < samples.limit) && colours.row(y)[x] != shader.inside()) out.row(y)[x] = colours.row(y)[x];
  }
}

}  // namespace plunge
