#include "render/colouring.h"

#include <numbers>

namespace plunge {
namespace {

constexpr int kFewestEntries = 4096, kMostEntries = 16384;
// Lengths of the lighting are in pixels of a picture whose shorter side is this, so that it looks alike at any size.
constexpr double kReferenceSide = 1080;
// At relief 1 the surface slopes at 45 degrees this many such pixels from the set.
constexpr double kReliefDistance = 120;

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

}  // namespace

Colouring::Colouring(const Look& look, bool deep_colour) : look_(look) {
  const int entries = deep_colour ? kMostEntries : entries_for(look.palette);
  for (int i = 0; i < entries; ++i) table_.push_back(to_linear(look.palette.at(static_cast<double>(i) / entries)));
  table_.push_back(to_linear(look.inside));
}

TableLookup Colouring::lookup(const Frame& frame, double last_count, const Tile& tile) const {
  const double base_phase = frame.curve ? frame.curve->phase(tile.base()) : tile.base() / frame.palette_size;
  const double shift = base_phase + frame.palette_offset;
  const double limit = frame.curve ? frame.curve->phase(last_count) - base_phase : last_count - tile.base();
  return {static_cast<float>(frame.curve ? 1 : 1 / frame.palette_size), static_cast<float>(shift - std::floor(shift)),
          static_cast<float>(limit), inside_entry()};
}

bool Colouring::is_all_inside(const Frame& frame, double last_count, const Tile& tile) const {
  return (frame.curve ? tile.least_phase() : tile.least_offset()) >= lookup(frame, last_count, tile).limit;
}

Light Colouring::light(const Layout& layout, const Layer& layer, bool flip) const {
  const double samples_per_pixel = layer.density * layout.size.shorter() / kReferenceSide;
  const double angle = (flip ? -look_.light_angle : look_.light_angle) * std::numbers::pi / 180;
  return {std::complex<float>(std::polar(1.0, angle) * std::conj(layout.turn)), static_cast<float>(look_.slope),
          static_cast<float>(look_.relief * kReliefDistance * samples_per_pixel),
          static_cast<float>(look_.distance * samples_per_pixel), &table_.back()};
}

int64_t tile_dwell(const Formula& formula, int64_t dwell) {
  // An escape to the largest double lowers a count by 10 / log2(power); a float offset rounds by one part in 2^24.
  return dwell + dwell / (1 << 20) + 2 +
         static_cast<int64_t>(std::min(1000.0, 10 / std::log2(std::abs(formula.power))));
}

}  // namespace plunge
